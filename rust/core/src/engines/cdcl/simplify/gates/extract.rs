//! Recognising AND, XOR and if-then-else gates in the irredundant clauses.

use super::{Gates, Kind};
use crate::base::{ClauseRef, Control, Lists, Lit, Var};
use crate::engines::cdcl::engine::Engine;

const MAX_XOR_SIZE: usize = 5;
/// One output and condition can have many branches; their product must stay small.
const MAX_BRANCHES: usize = 4;
/// A long clause whose literals exclude each other defines each of them, in quadratic space.
const MAX_OUTPUTS_PER_CLAUSE: usize = 4;
const PADDING: Var = Var::from_index(u32::MAX as usize);

/// The sorted variables of a short clause, and a bit for each negated one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    vars: [Var; MAX_XOR_SIZE],
    signs: u32,
}

/// While `condition` holds, `output` equals `branch`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Half {
    output: Var,
    condition: Lit,
    branch: Lit,
}

impl Engine {
    /// Gives nothing when it is stopped.
    pub fn extract_gates(&mut self, control: &mut Control) -> Option<Gates> {
        let mut gates = Gates::default();
        for literal in self.lits() {
            let implied = self.watches.binaries_mut(literal);
            implied.sort_unstable();
            // What is left of comparing a wire with itself.
            if let Some(pair) = implied.windows(2).find(|pair| pair[0] == !pair[1]) {
                gates.push(Kind::And, !literal, pair.iter().copied());
            }
        }
        let mut short = Vec::new();
        let (mut cursor, mut literals) = (ClauseRef::default(), Vec::new());
        while let Some(clause) = self.arena.next(&mut cursor) {
            let all = self.arena.literals(clause);
            if self.arena.is_learned(clause) || all.iter().any(|&lit| self.trail.value(lit) > 0) {
                continue;
            }
            literals.clear();
            literals.extend(all.iter().filter(|&&literal| self.trail.value(literal) == 0));
            self.extract_ands(&literals, &mut gates);
            if (3..=MAX_XOR_SIZE).contains(&literals.len()) {
                short.push(pattern_of(&mut literals));
            }
            self.stats.ticks += 2 * literals.len() as u64;
            if self.must_stop(control) {
                return None;
            }
        }
        let by_first = short.iter().map(|&pattern| (pattern.vars[0].index(), pattern));
        let mut by_first = Lists::grouped(self.num_vars(), by_first);
        drop(short);
        let mut halves = Vec::new();
        for var in self.vars() {
            let patterns = &mut by_first[var.index()];
            patterns.sort_unstable();
            for group in patterns.chunk_by(|a, b| a.vars == b.vars).filter(|g| g.len() > 1) {
                extract_from_group(group, &mut gates, &mut halves);
            }
            self.stats.ticks += patterns.len() as u64;
            if self.must_stop(control) {
                return None;
            }
        }
        join_halves(halves, &mut gates);
        Some(gates)
    }

    /// The clause `o ∨ ¬a ∨ ¬b` with the binaries `¬o ∨ a` and `¬o ∨ b` says `o = a ∧ b`.
    fn extract_ands(&self, clause: &[Lit], gates: &mut Gates) {
        let inputs_of = |output: Lit| clause.iter().filter(move |&&l| l != output).map(|&l| !l);
        let is_output = |&&output: &&Lit| {
            let implied = self.watches.binaries(!output);
            implied.len() + 1 >= clause.len()
                && inputs_of(output).all(|input| implied.binary_search(&input).is_ok())
        };
        for &output in clause.iter().filter(is_output).take(MAX_OUTPUTS_PER_CLAUSE) {
            gates.push(Kind::And, output, inputs_of(output));
        }
    }
}

fn pattern_of(clause: &mut [Lit]) -> Pattern {
    clause.sort_unstable();
    let mut pattern = Pattern { vars: [PADDING; MAX_XOR_SIZE], signs: 0 };
    for (index, literal) in clause.iter().enumerate() {
        pattern.vars[index] = literal.var();
        pattern.signs |= u32::from(literal.is_negative()) << index;
    }
    pattern
}

/// Looks at the clauses over one set of variables.
fn extract_from_group(group: &[Pattern], gates: &mut Gates, halves: &mut Vec<Half>) {
    let vars = &group[0].vars[..group[0].vars.iter().take_while(|&&var| var != PADDING).count()];
    let present = group.iter().fold(0u32, |bits, pattern| bits | 1 << pattern.signs);
    let has = |signs: u32| present >> signs & 1 == 1;
    for parity in [0, 1] {
        // These clauses forbid every assignment in which the count of true variables has `parity`.
        if (0..1u32 << vars.len()).all(|signs| signs.count_ones() % 2 != parity || has(signs)) {
            for &output in vars {
                let inputs = vars.iter().filter(|&&var| var != output).map(|var| var.positive());
                gates.push(Kind::Xor, output.with_value(parity == 1), inputs);
            }
            return;
        }
    }
    if vars.len() > 3 {
        return;
    }
    for signs in (0..8).filter(|&signs| has(signs)) {
        let literal = |index: usize| vars[index].with_value(signs >> index & 1 == 0);
        for (shared, x, y) in [(0, 1, 2), (1, 0, 2), (2, 0, 1)] {
            if signs >> x & 1 == 0 && has(signs ^ 1 << x ^ 1 << y) {
                let condition = !literal(shared);
                halves.push(Half { output: vars[x], condition, branch: !literal(y) });
                let branch = vars[x].with_value(literal(y).is_negative());
                halves.push(Half { output: vars[y], condition, branch });
            }
        }
    }
}

fn join_halves(mut halves: Vec<Half>, gates: &mut Gates) {
    halves.sort_unstable();
    let key = |half: &Half| (half.output, half.condition.var());
    for group in halves.chunk_by(|a, b| key(a) == key(b)) {
        let (thens, elses) = group.split_at(group.partition_point(|h| !h.condition.is_negative()));
        for then in thens.iter().take(MAX_BRANCHES) {
            for otherwise in elses.iter().take(MAX_BRANCHES) {
                let inputs = [then.condition, then.branch, otherwise.branch];
                gates.push(Kind::IfThenElse, then.output.positive(), inputs);
            }
        }
    }
}
