//! Strategy: branch and bound with a semidefinite relaxation, where each cost is about at most two
//! variables and nothing is ruled out. Max-2-SAT, maximum cuts and QUBO are of this kind.

mod form;
mod vectors;

use form::Form;
use vectors::{Vector, Vectors, random_vector};

use super::bounds::Bounds;
use super::portfolio::{Kind, Role};
use super::turn::{Strategy, Turn};
use crate::problem::{Cost, INFINITE};

/// Beyond this, even the bound at the root takes long.
const MAX_VARS: usize = 600;
const ROOT_SWEEPS: usize = 200;
const MAX_SWEEPS: usize = 60;
/// A proof is tried once the room is so many times what the last sweep has taken off it.
const PRECISION: f64 = 20.0;

pub const KIND: Kind = Kind {
    share: |stage, options| match options.semidefinite && stage.hard.lazy.is_none() {
        true if form::is_candidate(stage) => options.semidefinite_share as f64,
        _ => 0.0,
    },
    delay: |_, _| 0,
    start: |turn| Some(Box::new(Quadratic::new(turn)?)),
    role: Role::Relaxed,
    counter: |all| &all.semidefinite,
};

struct Decision {
    var: usize,
    /// The vectors before it, while its other sign is yet to be tried.
    saved: Option<Vec<Vector>>,
}

struct Quadratic {
    form: Form,
    node: Vectors,
    /// By variable. A free one has the sign 0.
    signs: Vec<f64>,
    vectors: Vec<Vector>,
    decisions: Vec<Decision>,
}

impl Quadratic {
    fn new(turn: &mut Turn) -> Option<Self> {
        turn.spend(2 * turn.stage.size);
        let form = Form::new(turn.stage, MAX_VARS)?;
        let (size, mut rng) = (form.linear.len(), fastrand::Rng::with_seed(turn.options.seed));
        let (signs, mut node) = (vec![0.0; size], Vectors::default());
        node.load(&form, &signs, &Vec::from_iter((0..size).map(|_| random_vector(&mut rng))));
        (0..ROOT_SWEEPS).for_each(|_| _ = node.sweep());
        let value = node.value();
        let mut below = (0..6).map(|step| (value - value.abs() * 1e-5 * 8f64.powi(step)) / 4.0);
        if let Some(cost) = below.find(|cost| node.proves(&form, 4.0 * cost.floor())) {
            turn.prove(cost.floor() as Cost + 1);
        }
        Some(Self { vectors: node.vectors.clone(), form, node, signs, decisions: Vec::new() })
    }

    /// Whether no signs of the free variables give a cost below `upper`.
    fn is_hopeless(&mut self, upper: Cost) -> bool {
        let (node, bound) = (&mut self.node, 4.0 * (upper - 1) as f64);
        let (mut value, mut precision) = (node.value(), PRECISION);
        for _ in 0..MAX_SWEEPS {
            let gain = node.sweep();
            value -= gain;
            if value <= bound {
                break;
            } else if gain * precision < value - bound {
                value = node.value();
                if node.proves(&self.form, bound) {
                    return true;
                }
                precision *= 4.0;
            }
        }
        false
    }

    /// On the variable whose vector is pulled hardest.
    fn branch(&mut self) {
        let node = &mut self.node;
        node.value();
        node.free.iter().zip(&node.vectors).for_each(|(&var, &vector)| self.vectors[var] = vector);
        let place =
            (0..node.free.len()).min_by(|&a, &b| node.tensions[a].total_cmp(&node.tensions[b]));
        let var = node.free[place.expect("a variable is free")];
        self.signs[var] = self.vectors[var][0].signum().into();
        self.decisions
            .push(Decision { var, saved: (!node.is_symmetric()).then(|| self.vectors.clone()) });
    }

    /// Tells whether a branch is left.
    fn backtrack(&mut self) -> bool {
        while let Some(Decision { var, saved }) = self.decisions.pop() {
            if let Some(vectors) = saved {
                (self.signs[var], self.vectors) = (-self.signs[var], vectors);
                self.decisions.push(Decision { var, saved: None });
                return true;
            }
            self.signs[var] = 0.0;
        }
        false
    }
}

impl Strategy for Quadratic {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            self.node.load(&self.form, &self.signs, &self.vectors);
            let is_leaf = self.node.free.is_empty();
            if is_leaf {
                turn.offer(&self.form.model(&self.signs, turn.stage.num_vars()));
            }
            if !is_leaf && !self.is_hopeless(turn.bounds.upper()) {
                self.branch();
            } else if !self.backtrack() {
                return turn.prove(INFINITE);
            }
            turn.spend(std::mem::take(&mut self.node.ticks));
        }
    }

    /// It yields to the others if they have a better bound.
    fn bonus(&self, _: f64, bounds: &Bounds) -> f64 {
        if bounds.lead() > 0.0 { 0.0 } else { -0.9 }
    }
}
