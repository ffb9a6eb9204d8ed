//! Finding few shown literals of a model that make it one, whatever the other shown variables are.
//!
//! A hidden variable *owns* clauses in which it is the last hidden one, as long as all resolvents
//! of these on it are tautologies: a gate owns its definition. Some value satisfies them in any
//! case, so they need a true literal only if the variable's own value is needed.

use std::cmp::Reverse;

use crate::base::{Lists, Lit, Meter, Stats, Stopped, Var};
use crate::tasks::count::model_search::ModelSearch;
use crate::tasks::count::problem::Problem;

/// A clause that would have to be compared with more is owned by nobody.
const MAX_COMPARISONS: usize = 2000;

pub(super) struct Justifier {
    /// The clauses that nobody owns, shortest first.
    roots: Lists<Lit>,
    owned: Lists<Lit>,
    /// For each literal, its variable's own clauses that it makes shorter.
    duties: Lists<u32>,
    occurrences: Vec<u32>,
    /// Roughly how many further shown literals each variable's value would take.
    costs: Vec<u32>,
    is_needed: Vec<bool>,
    needed: Vec<Lit>,
}

impl Justifier {
    pub fn new(problem: &Problem, meter: &mut Meter) -> Result<Self, Stopped> {
        let (mut owned, mut free) = (Lists::<Lit>::default(), Vec::new());
        let mut with: Vec<Vec<u32>> = vec![Vec::new(); 2 * problem.num_vars()];
        let mut occurrences = vec![0; problem.num_vars()];
        for clause in &problem.clauses {
            clause.iter().for_each(|literal| occurrences[literal.var().index()] += 1);
            let last = clause.iter().rfind(|literal| !problem.shown[literal.var().index()]);
            let opposite = last.map_or(&[][..], |&last| &with[(!last).index()]);
            meter.spend(clause.len() + opposite.len().min(MAX_COMPARISONS))?;
            let clashes_twice = |&other: &u32| {
                let other = &owned[other as usize];
                let (short, long) = if other.len() < clause.len() {
                    (other, &clause[..])
                } else {
                    (&clause[..], other)
                };
                short.iter().filter(|&&l| long.binary_search(&!l).is_ok()).nth(1).is_some()
            };
            match last {
                Some(last)
                    if opposite.len() <= MAX_COMPARISONS && opposite.iter().all(clashes_twice) =>
                {
                    with[last.index()].push(owned.len() as u32);
                    owned.push(clause.iter().copied());
                }
                _ => free.push(clause),
            }
        }
        // These count twice: a variable near the top decides most, so it should be split on first.
        free.iter().copied().flatten().for_each(|literal| occurrences[literal.var().index()] += 1);
        free.sort_by_key(|clause| clause.len());
        let roots = free.into_iter().map(Vec::as_slice).collect();
        let duties = (0..with.len()).map(|literal| &with[literal ^ 1][..]).collect();
        let (costs, is_needed) = (vec![0; problem.num_vars()], vec![false; problem.num_vars()]);
        Ok(Self { roots, owned, duties, occurrences, costs, is_needed, needed: Vec::new() })
    }

    /// The shown literals to keep of the search's model, those of many clauses first.
    pub fn needed(&mut self, search: &ModelSearch, stats: &mut Stats) -> &[Lit] {
        stats.ticks += (self.roots.items().len() + self.owned.items().len()) as u64 / 2 + 1;
        self.estimate(search);
        self.is_needed.fill(false);
        self.needed.clear();
        let mut done = 0;
        // Clauses that leave no choice go first, since their literals may serve others.
        for takes_choices in [false, true] {
            for root in 0..self.roots.len() {
                let mut true_literals =
                    self.roots[root].iter().filter(|&&l| search.engine.value(l) > 0);
                if takes_choices || true_literals.nth(1).is_none() {
                    self.need(self.cheapest(&self.roots[root], search));
                }
                while let Some(&literal) = self.needed.get(done) {
                    done += 1;
                    for duty in 0..self.duties[literal.index()].len() {
                        let clause = self.duties[literal.index()][duty] as usize;
                        self.need(self.cheapest(&self.owned[clause], search));
                    }
                }
            }
        }
        self.needed.retain(|literal| search.shown[literal.var().index()]);
        self.needed.sort_by_key(|literal| Reverse(self.occurrences[literal.var().index()]));
        &self.needed
    }

    fn estimate(&mut self, search: &ModelSearch) {
        for (var, assigned) in search.engine.trail.assigned.iter().enumerate() {
            self.costs[var] = u32::from(search.shown[var] && assigned.level > search.floor());
        }
        for var in (0..self.costs.len()).filter(|&var| !search.shown[var]).map(Var::from_index) {
            let literal = var.with_value(search.engine.value(var.positive()) > 0);
            let cheapest = |&clause: &u32| self.cheapest(&self.owned[clause as usize], search);
            let parts = self.duties[literal.index()].iter().map(cheapest);
            self.costs[var.index()] =
                parts.fold(0, |sum, part| self.costs[part.var().index()].saturating_add(sum));
        }
    }

    fn cheapest(&self, clause: &[Lit], search: &ModelSearch) -> Lit {
        let true_literals = clause.iter().copied().filter(|&l| search.engine.value(l) > 0);
        let cost =
            |var: usize| (self.costs[var], !search.shown[var], Reverse(self.occurrences[var]));
        true_literals.min_by_key(|l| cost(l.var().index())).expect("a model satisfies each clause")
    }

    fn need(&mut self, literal: Lit) {
        if !std::mem::replace(&mut self.is_needed[literal.var().index()], true) {
            self.costs[literal.var().index()] = 0;
            self.needed.push(literal);
        }
    }
}
