//! A cost as a polynomial of degree two, in variables that are 1 or -1 and otherwise free.

use rustc_hash::FxHashMap;

use crate::problem::{Cost, Model};
use crate::tasks::optimize::stage::Stage;

/// Four times the cost must be exact in floating point.
const MAX_TOTAL: Cost = 1 << 48;

/// A variable that only serves to price the values of two others.
struct Auxiliary {
    var: i32,
    inputs: [i32; 2],
    /// Its cheapest value, by theirs as two bits.
    values: [bool; 4],
}

/// It is four times the cost.
#[derive(Default)]
pub struct Form {
    /// The variable of the stage for each of its own.
    names: Vec<i32>,
    pub constant: f64,
    pub linear: Vec<f64>,
    /// By variable: the weight of its product with another, and that one.
    pub products: Vec<Vec<(f64, u32)>>,
    auxiliaries: Vec<Auxiliary>,
}

fn holds(clause: &[i32], true_literals: &[i32]) -> bool {
    clause.iter().any(|literal| true_literals.contains(literal))
}

fn with_values([first, second]: [i32; 2], bits: usize) -> [i32; 2] {
    [if bits & 1 > 0 { first } else { -first }, if bits & 2 > 0 { second } else { -second }]
}

/// Whether its clauses are short enough that it may have a form.
pub fn is_candidate(stage: &Stage) -> bool {
    let problem = stage.problem();
    problem.is_clausal()
        && !stage.is_sparse()
        && stage.softs.iter().all(|soft| soft.len() <= 2)
        && problem.cnf.clauses().all(|clause| (2..=3).contains(&clause.len()))
        && stage.weights.iter().sum::<Cost>() < MAX_TOTAL
}

impl Form {
    /// Of a candidate, if each hard clause belongs to an auxiliary variable.
    pub fn new(stage: &Stage, max_vars: usize) -> Option<Self> {
        let size = stage.num_vars() + 1;
        let (mut clauses, mut units) = (vec![Vec::new(); size], vec![[0; 2]; size]);
        for clause in stage.problem().cnf.clauses() {
            // Definitions get their numbers after what they are about.
            clauses[clause.iter().map(|literal| literal.unsigned_abs()).max()? as usize]
                .push(clause);
        }
        let mut terms: Vec<([i32; 2], Cost)> = Vec::new();
        for (soft, &weight) in stage.softs.iter().zip(&stage.weights) {
            match *soft {
                [first, second] => terms.push(([-first, -second], weight)),
                _ => units[soft[0].unsigned_abs() as usize][usize::from(soft[0] < 0)] += weight,
            }
        }
        let mut form = Self::default();
        for (var, (own, costs)) in (0..).zip(clauses.iter().zip(&units)) {
            if own.is_empty() {
                terms.extend(
                    [([-var; 2], costs[0]), ([var; 2], costs[1])].into_iter().filter(|x| x.1 > 0),
                );
                continue;
            }
            let mut others =
                own.iter().flat_map(|x| x.iter()).map(|x| x.abs()).filter(|&x| x != var);
            let first = others.next()?;
            let inputs = [first, others.find(|&other| other != first).unwrap_or(first)];
            others.all(|other| inputs.contains(&other)).then_some(())?;
            let mut values = [false; 4];
            for bits in (0..4).filter(|bits| inputs[0] != inputs[1] || bits % 3 == 0) {
                let [a, b] = with_values(inputs, bits);
                let is_allowed =
                    |&x: &bool| own.iter().all(|c| holds(c, &[a, b, if x { var } else { -var }]));
                values[bits] = [false, true]
                    .into_iter()
                    .filter(is_allowed)
                    .min_by_key(|&x| costs[usize::from(x)])?;
                terms.push(([a, b], costs[usize::from(values[bits])]));
            }
            form.auxiliaries.push(Auxiliary { var, inputs, values });
        }
        let (mut places, mut products) = (vec![None; size], FxHashMap::default());
        for (literals, cost) in terms {
            literals.iter().all(|x| clauses[x.unsigned_abs() as usize].is_empty()).then_some(())?;
            let [(a, sign_a), (b, sign_b)] = literals.map(|literal| {
                let place = places[literal.unsigned_abs() as usize].get_or_insert_with(|| {
                    form.names.push(literal.abs());
                    form.linear.push(0.0);
                    form.names.len() - 1
                });
                (*place, f64::from(literal.signum()))
            });
            (form.names.len() <= max_vars).then_some(())?;
            // Both are true if (1 + a)(1 + b) is 4.
            let cost = cost as f64;
            form.constant += cost + if a == b { cost * sign_a * sign_b } else { 0.0 };
            form.linear[a] += cost * sign_a;
            form.linear[b] += cost * sign_b;
            *products.entry((a.min(b), a.max(b))).or_insert(0.0) += cost * sign_a * sign_b;
        }
        form.products = vec![Vec::new(); form.names.len()];
        for ((a, b), weight) in products.into_iter().filter(|x| x.0.0 != x.0.1 && x.1 != 0.0) {
            form.products[a].push((weight, b as u32));
            form.products[b].push((weight, a as u32));
        }
        form.products.iter_mut().for_each(|row| row.sort_unstable_by_key(|product| product.1));
        Some(form)
    }

    pub fn model(&self, signs: &[f64], num_vars: usize) -> Model {
        let mut model = Model::new(num_vars as u32);
        self.names
            .iter()
            .zip(signs)
            .for_each(|(&name, &sign)| model.assign(name as u32, sign > 0.0));
        for Auxiliary { var, inputs, values } in &self.auxiliaries {
            let [first, second] = inputs.map(|input| usize::from(model.holds(input)));
            model.assign(*var as u32, values[first + 2 * second]);
        }
        model
    }
}
