//! Telling by its goal that a circuit is no miter, however many twins it has.
//!
//! A goal is a clause that every pattern leaves false. A miter's asks that some outputs differ, and is
//! out of reach until nearly all twins are merged. An unrolled circuit's asks for a failure at some step.

use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::netlist::Netlist;
use crate::base::Lit;
use crate::engines::cdcl::engine::Engine;

/// Fewer cases may be the parts of one comparison.
const MIN_CASES: usize = 4;

impl Engine {
    /// Whether there is a goal of several cases, few of which can be comparisons.
    pub(super) fn has_other_goal(&mut self, netlist: &Netlist, classes: &Classes) -> bool {
        let mut never = vec![None; 2 * self.num_vars()];
        for literal in classes.never_true() {
            never[netlist.origin(literal).index()] = Some(literal);
        }
        let mut goals = Vec::new();
        self.for_each_irredundant(|clause| {
            let open = clause.iter().filter(|&&literal| self.trail.value(literal) >= 0);
            if open.clone().all(|literal| never[literal.index()].is_some()) {
                goals.extend(open.filter_map(|literal| never[literal.index()]));
            }
        });
        self.stats.ticks += self.formula_size() / 16;
        let cases = cases_of(goals, netlist);
        cases.len() >= MIN_CASES && 4 * count_comparisons(&cases, netlist) < cases.len()
    }
}

/// The nodes below all disjunctions.
fn cases_of(mut open: Vec<Lit>, netlist: &Netlist) -> Vec<usize> {
    let (mut seen, mut cases) = (FxHashSet::default(), Vec::new());
    while let Some(literal) = open.pop() {
        let node = literal.var().index();
        if !seen.insert(node) {
            continue;
        }
        if literal.is_negative() && netlist.is_conjunction(node) {
            open.extend(netlist.inputs[node].iter().map(|&input| !input));
        } else {
            cases.push(node);
        }
    }
    cases
}

/// Any table may hold an XOR. Of conjunctions, one is made of two over the same inputs.
fn count_comparisons(cases: &[usize], netlist: &Netlist) -> usize {
    let pair = |node: usize| match netlist.inputs[node] {
        [a, b] if netlist.is_conjunction(node) => Some([a.min(b), a.max(b)]),
        _ => None,
    };
    let opposite = |[a, b]: [Lit; 2]| [!a, !b];
    let halves = FxHashSet::from_iter(cases.iter().filter_map(|&node| pair(node)));
    let is_xor = |inputs: [Lit; 2]| match inputs.map(|input| pair(input.var().index())) {
        [Some(first), Some(second)] if first == opposite(second) => true,
        _ => halves.contains(&opposite(inputs)),
    };
    let compares = |node: usize| !netlist.is_conjunction(node) || pair(node).is_some_and(is_xor);
    cases.iter().filter(|&&node| compares(node)).count()
}
