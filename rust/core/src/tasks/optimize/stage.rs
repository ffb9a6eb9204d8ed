//! One objective in normal form, with all that must hold while it is minimised.
//!
//! Invariant: the soft clauses are distinct, sorted, not empty and no tautologies, and no two are
//! opposite units. Their weights are positive and add up to less than 2¹²⁰.

use std::sync::Arc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::lazy::Lazy;
use crate::base::{Control, Effort, Lists, Meter};
use crate::engines::cdcl::Solver;
use crate::problem::arithmetic::TRUE;
use crate::problem::natives::Native;
use crate::problem::{
    BadLiteral, BigInt, Constraint, Cost, Model, Objective, Outcome, Price, Problem, unit_of,
};

const COST_BITS: u64 = 120;

/// The problem, with the assumptions and the optima of earlier objectives as part of it.
#[derive(Clone)]
pub struct Hard {
    pub problem: Problem,
    /// The variables of the user; those above relax soft clauses.
    pub num_visible: u32,
    /// For each further variable, the soft clause of an earlier objective that it tells is false.
    relaxed: Lists<i32>,
    pub lazy: Option<Lazy>,
}

impl Hard {
    pub fn new(problem: Problem) -> Self {
        Self { num_visible: problem.cnf.num_vars(), problem, relaxed: Lists::default(), lazy: None }
    }

    /// Demands that `objective` costs at most `value`.
    pub fn cap(&mut self, objective: &Objective, value: &BigInt) -> Result<(), BadLiteral> {
        if let prices @ [_, ..] = objective.prices() {
            let most = i128::try_from(value - &objective.constant).expect("prices fit");
            let most = most + prices.iter().map(Price::least).sum::<i128>();
            let terms = prices.iter().map(|price| (price.weight, price.name)).collect();
            Arc::make_mut(&mut self.problem.natives).constraints.push(Native::Sum {
                guard: TRUE,
                terms,
                most,
            });
            return Ok(());
        }
        let cnf = Arc::make_mut(&mut self.problem.cnf);
        let mut terms = Vec::new();
        for (weight, clause) in objective.soft() {
            if let [literal] = *clause {
                terms.push((weight.clone(), -literal));
            } else {
                let relaxation = cnf.num_vars() as i32 + 1;
                cnf.push(&[clause, &[relaxation]].concat())?;
                self.relaxed.push(clause.iter().copied());
                terms.push((weight.clone(), relaxation));
            }
        }
        let cap = Constraint::at_most(terms, value - &objective.constant);
        Arc::make_mut(&mut self.problem.constraints).push(cap);
        Ok(())
    }

    /// The user's part of `model`, with the values that follow for the other variables.
    pub fn completed(&self, model: &Model) -> Model {
        let mut whole = model.cut(self.num_visible, self.problem.cnf.num_vars());
        for (variable, clause) in (self.num_visible + 1..).zip(self.relaxed.iter()) {
            whole.assign(variable, !model.satisfies(clause));
        }
        self.problem.natives.complete(&mut whole);
        whole
    }

    /// An objective of prices as one of soft clauses, if its numbers are laddered.
    fn on_rungs(&self, objective: &Objective) -> Option<Objective> {
        let (natives, mut plain) = (&self.problem.natives, Objective::default());
        let rungs = natives.rungs();
        plain.constant = objective.constant.clone();
        for &Price { weight, name, .. } in objective.prices() {
            natives.numbers[name as usize].is_laddered.then_some(())?;
            for &(step, literal) in &rungs[name as usize] {
                plain.add_term((weight.abs() * step).into(), weight.signum() as i32 * literal);
            }
        }
        Some(plain)
    }

    /// Every solver of the optimiser is loaded here. Gives `None` if that is stopped.
    pub fn load(&self, mut solver: Solver, control: &mut Control) -> Option<Solver> {
        solver.load(&self.problem, control).ok().map(|()| solver)
    }

    /// A turn of such a solver. A model that it gives satisfies the lazy constraints too.
    pub fn give_turn(&self, solver: &mut Solver, effort: Effort, meter: &mut Meter) -> Outcome {
        match &self.lazy {
            Some(lazy) => lazy.give_turn(solver, effort, meter),
            None => meter.give_turn(solver, effort).expect("only a proof can fail"),
        }
    }
}

#[derive(Clone)]
pub struct Stage {
    pub hard: Hard,
    /// Its problem without natives, if those can be written on literals and the objective is.
    pub linear: Option<Problem>,
    pub softs: Lists<i32>,
    pub weights: Vec<Cost>,
    /// For each of the user's soft clauses, the one that it became, if any.
    pub places: Vec<Option<u32>>,
    /// What every assignment pays: the user's empty clauses and opposite units.
    pub settled: Vec<(Vec<usize>, Cost)>,
    /// What a weight of 1 stands for.
    pub unit: BigInt,
    /// The constant and what is settled.
    offset: BigInt,
    /// If not, the weights were too large and are rounded down, so only bounds carry over.
    pub is_exact: bool,
    /// About the ticks that one pass over everything takes.
    pub size: u64,
    /// If the objective is one of integers, it has nothing else but `constant`.
    pub prices: Vec<Price>,
    constant: BigInt,
    /// Whether only those tell the cost, since some have no ladders. There are no soft clauses then.
    pub is_wide: bool,
}

impl Stage {
    pub fn new(hard: Hard, objective: &Objective) -> Self {
        let (prices, constant) = (objective.prices().to_vec(), objective.constant.clone());
        let plain = (!prices.is_empty()).then(|| hard.on_rungs(objective)).flatten();
        let (is_wide, objective) =
            (plain.is_none() && !prices.is_empty(), plain.as_ref().unwrap_or(objective));
        let (unit, is_exact) = unit_of(objective.soft().map(|soft| soft.0), COST_BITS);
        let is_one = unit == BigInt::from(1);
        let mut sorted = Lists::default();
        let mut buffer = Vec::new();
        for (_, clause) in objective.soft() {
            buffer.clear();
            buffer.extend_from_slice(clause);
            buffer.sort_unstable_by_key(|&literal: &i32| (literal.abs(), literal));
            buffer.dedup();
            sorted.push(buffer.iter().copied());
        }

        // The weight of equal clauses goes to the first of them.
        let mut firsts = FxHashMap::<&[i32], usize>::default();
        firsts.reserve(sorted.len());
        let (mut leaders, mut merged) = (vec![None; sorted.len()], vec![0; sorted.len()]);
        let mut settled = Vec::new();
        for (index, ((weight, _), clause)) in objective.soft().zip(sorted.iter()).enumerate() {
            let weight = if is_one { weight } else { &(weight / &unit) };
            let weight = Cost::try_from(weight).expect("the unit makes it fit");
            if weight == 0 || clause.windows(2).any(|pair| pair[0] == -pair[1]) {
            } else if clause.is_empty() {
                settled.push((vec![index], weight));
            } else {
                let first = *firsts.entry(clause).or_insert(index);
                leaders[index] = Some(first);
                merged[first] += weight;
            }
        }
        let mut pairs = FxHashMap::<usize, usize>::default();
        for (index, clause) in sorted.iter().enumerate() {
            if let [literal] = *clause
                && merged[index] > 0
                && let Some(&opposite) = firsts.get(&[-literal][..]).filter(|&&other| other > index)
            {
                let least = merged[index].min(merged[opposite]);
                merged[index] -= least;
                merged[opposite] -= least;
                pairs.extend([(index, settled.len()), (opposite, settled.len())]);
                settled.push((Vec::new(), least));
            }
        }

        let (mut softs, mut weights) = (Lists::default(), Vec::new());
        let mut places = vec![None; sorted.len()];
        for (index, leader) in leaders.into_iter().enumerate() {
            let Some(leader) = leader else { continue };
            if let Some(&pair) = pairs.get(&leader) {
                settled[pair].0.push(index);
            }
            if merged[index] > 0 {
                places[index] = Some(weights.len() as u32);
                softs.push(sorted[index].iter().copied());
                weights.push(merged[index]);
            }
            places[index] = places[leader];
        }
        let offset = &objective.constant + &unit * settled.iter().map(|s| s.1).sum::<Cost>();
        let size = (hard.problem.size() + softs.items().len() + softs.len()) as u64;
        Self {
            linear: (!is_wide).then(|| hard.problem.on_literals()).flatten(),
            hard,
            softs,
            weights,
            places,
            settled,
            unit,
            offset,
            is_exact,
            size,
            prices,
            constant,
            is_wide,
        }
    }

    pub fn has_natives(&self) -> bool {
        !self.problem().natives.are_idle()
    }

    /// Whether it is one for the strategies that know integers.
    pub fn is_numeric(&self) -> bool {
        self.has_natives() && !self.prices.is_empty()
    }

    /// The sum of the prices at a cost.
    pub fn price(&self, cost: Cost) -> i64 {
        (self.value(cost) - &self.constant).try_into().expect("prices fit")
    }

    /// The least cost at which the prices add up to `price` or more.
    pub fn cost_of_price(&self, price: i64) -> Cost {
        let cost = (&self.constant + price - &self.offset).div_ceil(&self.unit);
        cost.try_into().expect("prices fit")
    }

    pub fn problem(&self) -> &Problem {
        &self.hard.problem
    }

    pub fn num_vars(&self) -> usize {
        self.problem().cnf.num_vars() as usize
    }

    pub fn has_hard_part(&self) -> bool {
        !self.problem().cnf.is_empty() || !self.problem().is_clausal()
    }

    /// Whether tables by variable would be mostly empty.
    pub fn is_sparse(&self) -> bool {
        self.problem().is_sparse(self.softs.items().len() + self.softs.len())
    }

    pub fn cost(&self, model: &Model) -> Cost {
        if self.is_wide {
            return self.prices.iter().map(|price| price.of(model)).sum();
        }
        let softs = self.softs.iter().zip(&self.weights);
        softs.filter(|soft| !model.satisfies(soft.0)).map(|soft| soft.1).sum()
    }

    /// For each of these sorted clauses, the soft clause that is the same.
    pub fn find_softs(&self, clauses: &Lists<i32>) -> Vec<Option<usize>> {
        let places: FxHashMap<&[i32], usize> = self.softs.iter().zip(0..).collect();
        clauses.iter().map(|clause| places.get(clause).copied()).collect()
    }

    /// The soft clauses that `model` makes false.
    pub fn falsified(&self, model: &Model) -> impl Iterator<Item = &[i32]> {
        self.softs.iter().filter(|soft| !model.satisfies(soft))
    }

    /// A cost in the user's terms.
    pub fn value(&self, cost: Cost) -> BigInt {
        &self.offset + &self.unit * cost
    }

    /// Gives `solver` a literal for each soft clause that is true if the clause is false.
    pub fn relax(&self, mut solver: Solver, control: &mut Control) -> Option<(Solver, Vec<i32>)> {
        let (count, literals) = (self.softs.len(), self.softs.items().len());
        control.require(solver.room_for(count, count + literals, self.num_vars() as u32)).ok()?;
        let (mut costs, mut relaxed) = (Vec::with_capacity(count), Vec::new());
        for clause in self.softs.iter() {
            control.spend(2 + clause.len()).ok()?;
            if let [literal] = *clause {
                costs.push(-literal);
            } else {
                costs.push(solver.new_private_var());
                relaxed.clear();
                relaxed.extend(clause.iter().chain(costs.last()));
                solver.add_clause(&relaxed).expect("the literals were checked");
            }
        }
        solver.keep(&costs);
        Some((solver, costs))
    }
}
