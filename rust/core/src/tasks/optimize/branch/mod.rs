//! Branch and bound with learning, for small dense problems on which cores crawl.
//!
//! The solver has the hard part alone. At each node the soft clauses that are left give a lower bound;
//! if that reaches the best cost, the literals that it rests on are a conflict.

mod colouring;
mod lookahead;
mod residue;

use colouring::Colouring;
use lookahead::Lookahead;
use residue::{HARD, NONE, Residue};

use super::portfolio::{Kind, Role};
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use crate::base::{Lists, Lit, Options, Renaming, normalize};
use crate::encode::Sink;
use crate::engines::cdcl::{Context, Halt, Propagator, Solver};
use crate::problem::{Cost, INFINITE, Outcome};

pub const KIND: Kind =
    Kind { share, delay: |_, _| 0, start, role: Role::Prover, counter: |all| &all.branch };

/// Each node costs a pass over the problem, so the share falls with its size.
fn share(stage: &Stage, options: &Options) -> f64 {
    match stage.num_vars() {
        _ if !options.branch || stage.is_sparse() || stage.has_natives() => 0.0,
        ..=60 => 32.0,
        ..=300 if is_plain(stage) => 32.0,
        ..=1500 if is_plain(stage) => 6.0,
        61..=300 => 6.0,
        ..=2000 if stage.size < 50_000 => 1.0,
        _ if !options.cores && !options.descent => 1.0,
        _ => 0.0,
    }
}

/// Whether the difficulty is all in the objective, which then should guide the decisions too.
fn is_plain(stage: &Stage) -> bool {
    let problem = stage.problem();
    problem.is_clausal() && problem.cnf.clauses().all(|clause| clause.len() <= 2)
}

struct Branching(Solver);

struct Bound {
    residue: Residue,
    lookahead: Lookahead,
    colouring: Colouring,
    /// The weights have lost so many low bits.
    shift: u32,
    /// The bound that prunes.
    enough: i64,
    at_root: i64,
    guides: bool,
    /// Whether the units with rivals are most of the objective.
    is_packing: bool,
    /// By the number of free variables, the most that trials have gained of late.
    trial_gains: Vec<f32>,
    nodes: u64,
    /// The literals of the soft clauses that the last model made false.
    refused: Option<Vec<Lit>>,
    implied: Vec<Lit>,
    reason: Vec<Lit>,
}

fn start(turn: &mut Turn) -> Option<Box<dyn Strategy>> {
    let (stage, num_vars) = (turn.stage, turn.stage.num_vars());
    let mut solver = Solver::inner(turn.options);
    solver.keep(&Vec::from_iter(1..=num_vars as i32));
    let mut solver = stage.hard.load(solver, turn.meter.control)?;
    turn.spend(stage.size);

    let shift = (stage.weights.iter().sum::<Cost>().max(1).ilog2() + 1).saturating_sub(58);
    let mut weights: Vec<i64> =
        stage.weights.iter().map(|weight| (weight >> shift) as i64).collect();
    let (mut given, mut pairs, mut clause) = (stage.softs.map(Lit::from_dimacs), vec![], vec![]);
    for hard in stage.problem().cnf.clauses() {
        clause.clear();
        clause.extend(hard.iter().map(|&literal| Lit::from_dimacs(literal)));
        let is_needed = normalize(&mut clause);
        match clause[..] {
            [] | [_] => {}
            _ if !is_needed => {}
            [a, b] => pairs.extend([(a.index(), b), (b.index(), a)]),
            _ => given.push(clause.iter().copied()),
        }
    }
    weights.resize(given.len(), HARD);
    let binaries = Lists::grouped(2 * num_vars, pairs.iter().copied());

    let opposites = stage.find_softs(&stage.softs.map(|literal| -literal));
    let is_mirrored = |(weight, opposite): (&Cost, &Option<usize>)| {
        opposite.is_some_and(|opposite| stage.weights[opposite] == *weight)
    };
    // As in a cut: flipping all variables changes nothing, so one may be fixed.
    if !stage.has_hard_part() && stage.weights.iter().zip(&opposites).all(is_mirrored) {
        stage.softs.items().iter().take(1).for_each(|&literal| solver.add(&[literal]));
    }
    let twin = |index: usize| match opposites.get(index) {
        Some(&Some(twin)) if twin < index && given[index].len() == 2 => twin as u32,
        _ => NONE,
    };
    let twins = (0..given.len()).map(twin).collect();

    let units: Vec<i32> =
        stage.softs.iter().filter(|soft| soft.len() == 1).map(|soft| soft[0]).collect();
    solver.avoid(&Vec::from_iter(units.iter().map(|unit| -unit)));
    let colouring = Colouring::new(units.into_iter().map(Lit::from_dimacs).collect(), &binaries);
    solver.branch_and_bound(!is_plain(stage));
    solver.add_propagator(Bound {
        residue: Residue::new(num_vars, given, weights, twins),
        lookahead: Lookahead::new(binaries),
        is_packing: 2 * colouring.len() > stage.softs.len(),
        colouring,
        shift,
        enough: HARD,
        at_root: 0,
        guides: is_plain(stage),
        trial_gains: vec![f32::INFINITY; num_vars + 1],
        nodes: 0,
        refused: None,
        implied: Vec::new(),
        reason: Vec::new(),
    });
    Some(Box::new(Branching(solver)))
}

impl Bound {
    /// Trials are costly, and are skipped where they have never come near closing the gap.
    fn pay_trials(&mut self, values: &[i8]) {
        let free =
            values[..self.residue.units.len()].iter().filter(|&&value| value == 0).count() / 2;
        let (before, record) = (self.residue.lower, &mut self.trial_gains[free]);
        self.nodes += 1;
        if (self.enough - before) as f32 <= *record || self.nodes.is_multiple_of(32) {
            self.lookahead.pay_trials(self.enough, &mut self.residue);
            let gain = (self.residue.lower - before) as f32;
            *record =
                if record.is_finite() { (0.98 * *record).max(1.2 * gain) } else { 1.2 * gain };
        }
    }

    /// The variable that the soft clauses pull hardest both ways, with the stronger pull.
    fn most_contested(&self, values: &[i8]) -> Option<Lit> {
        let Residue { demand, first_units, .. } = &self.residue;

        let pull =
            |literal: Lit| demand[literal.index()] + 2.0 * first_units[literal.index()] as f32;
        let score = |literal: Lit| f64::from(pull(literal) + 0.1) * f64::from(pull(!literal) + 0.1);
        let free = (0..demand.len() as u32).step_by(2).filter(|&code| values[code as usize] == 0);
        let scored = free.map(Lit::from_code).map(|literal| (score(literal), literal));
        let (_, literal) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(literal.negate_if(pull(!literal) > pull(literal)))
    }
}

impl Propagator for Bound {
    /// The bound costs too much to be asked for before the search is sure to go on from here.
    fn propagate(&mut self, _: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    fn rename(&mut self, _: &Renaming, _: &Context) {
        unreachable!("branch and bound never simplifies")
    }

    fn check(&mut self, search: &mut Context) -> Result<(), Halt> {
        self.decide(search)
    }

    /// Reasons become learned clauses, since dropping explanations would restart the search.
    fn decide(&mut self, search: &mut Context) -> Result<(), Halt> {
        if let Some(refused) = self.refused.take() {
            return search.add_clause(&refused, true).and(Err(Halt::Changed));
        }
        let values = search.values();
        self.residue.restrict(values);
        let last_coloured = self.colouring.pay(&mut self.residue).filter(|_| self.is_packing);
        if self.residue.lower < self.enough && self.enough < HARD {
            self.lookahead.pay_units(self.enough, &mut self.residue);
            if self.residue.lower < self.enough {
                self.pay_trials(values);
            }
        }
        let gap = self.enough - self.residue.lower;
        if search.level() == 0 {
            self.at_root = self.residue.lower.min(self.enough);
        }
        self.implied.clear();
        self.reason.clear();
        if gap > 0 {
            let heavy = (0..).zip(&self.residue.units).filter(|unit| *unit.1 >= gap);
            self.implied.extend(heavy.map(|unit| Lit::from_code(unit.0)));
        }
        let mut decision = None;
        if gap <= 0 || !self.implied.is_empty() {
            self.residue.explain(values, &self.implied, &mut self.reason);
        } else if self.guides {
            decision = last_coloured.or_else(|| self.most_contested(values));
        }
        search.spend(1 + std::mem::take(&mut self.residue.work) as usize / 6);
        if gap <= 0 {
            return search.add_clause(&self.reason, true).and(Err(Halt::Changed));
        }
        for &literal in &self.implied {
            self.reason.push(literal);
            search.add_clause(&self.reason, true)?;
            self.reason.pop();
        }
        decision.map_or(Ok(()), |literal| Err(search.decide(literal)))
    }
}

impl Branching {
    fn bound(&mut self) -> &mut Bound {
        self.0.propagator_mut().expect("it was added at the start")
    }
}

impl Strategy for Branching {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            let (upper, bound) = (turn.bounds.upper(), self.bound());
            if upper < INFINITE {
                bound.enough = ((upper + (1 << bound.shift) - 1) >> bound.shift) as i64;
            }
            let outcome = turn.resume(&mut self.0, turn.rest());
            let bound = self.bound();
            turn.prove(Cost::from(bound.at_root) << bound.shift);
            match outcome {
                Outcome::Sat(model) => {
                    turn.offer(&model);
                    let broken = turn.stage.falsified(&model);
                    bound.refused =
                        Some(broken.flatten().map(|&lit| Lit::from_dimacs(lit)).collect());
                }
                Outcome::Unsat(_) => turn.prove(INFINITE),
                Outcome::Unknown => {}
            }
        }
    }
}
