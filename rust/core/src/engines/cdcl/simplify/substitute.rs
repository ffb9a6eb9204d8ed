//! Replacing literals that imply each other through binary clauses by one of them.

use rustc_hash::FxHashMap;

use crate::base::hashing::clause_hash;
use crate::base::{ClauseRef, Control, Lit};
use crate::engines::cdcl::data::{Place, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

const ROUNDS: usize = 2;
const FINISHED: u32 = u32::MAX;

impl Engine {
    pub(super) fn substitute(&mut self, control: &mut Control) -> Result<(), Refuted> {
        for _ in 0..ROUNDS {
            if !self.options.substitute || self.must_stop(control) {
                break;
            }
            let representatives = self.find_representatives()?;
            let replaced = self.retire_equivalents(&representatives);
            self.options.credit(|all| &all.substitute, replaced);
            if replaced == 0 {
                break;
            }
            self.replace_literals(&representatives)?;
            if replaced * 100 < self.num_vars() {
                break;
            }
        }
        Ok(())
    }

    /// Tarjan's strongly connected components of the implication graph, without recursion.
    fn find_representatives(&mut self) -> Result<Unchecked<Lit, Lit>, Refuted> {
        let mut representatives: Unchecked<Lit, Lit> = self.lits().collect::<Vec<_>>().into();
        // 0 until visited, then the lowest stack height reachable, then `FINISHED`.
        let mut lowest = Unchecked::per_lit(self.num_vars(), 0);
        self.trail.literals().iter().for_each(|&l| (lowest[l], lowest[!l]) = (FINISHED, FINISHED));
        let mut stack: Vec<Lit> = Vec::new();
        let mut path: Vec<(Lit, u32, usize)> = Vec::new();
        for root in self.lits() {
            let mut entering = (lowest[root] == 0).then_some(root);
            loop {
                if let Some(literal) = entering.take() {
                    stack.push(literal);
                    lowest[literal] = stack.len() as u32;
                    path.push((literal, stack.len() as u32, 0));
                }
                let Some((literal, height, next_edge)) = path.last_mut() else { break };
                for &implied in &self.watches.binaries(!*literal)[*next_edge..] {
                    if lowest[implied] == 0 {
                        entering = Some(implied);
                        break;
                    }
                    lowest[*literal] = lowest[*literal].min(lowest[implied]);
                    *next_edge += 1;
                }
                if entering.is_none() {
                    if lowest[*literal] == *height {
                        let component = &stack[*height as usize - 1..];
                        component.iter().for_each(|&member| lowest[member] = FINISHED);
                        self.choose_representative(component, &mut representatives)?;
                        stack.truncate(*height as usize - 1);
                    }
                    path.pop();
                }
            }
        }
        self.stats.ticks += (2 * self.num_vars() + self.watches.num_binaries() / 2) as u64;
        Ok(representatives)
    }

    /// Frozen variables keep their place, and the others join one of them if they can.
    fn choose_representative(
        &mut self,
        component: &[Lit],
        representatives: &mut Unchecked<Lit, Lit>,
    ) -> Result<(), Refuted> {
        if component.len() == 1 {
            return Ok(());
        }
        let is_frozen = |literal: Lit| self.flags[literal.var()].is_frozen();
        let best = component.iter().copied().min_by_key(|&literal| (!is_frozen(literal), literal));
        let best = best.expect("a component is not empty");
        if component.contains(&!best) {
            self.log(Rule::Implied, &[best]);
            return Err(self.refute());
        }
        let replaceable = component.iter().filter(|&&literal| !is_frozen(literal));
        replaceable.for_each(|&literal| representatives[literal] = best);
        Ok(())
    }

    /// Records each equivalence for the proof and the model, and returns their number.
    fn retire_equivalents(&mut self, representatives: &Unchecked<Lit, Lit>) -> usize {
        let mut count = 0;
        for var in self.vars() {
            let (literal, kept) = (var.positive(), representatives[var.positive()]);
            if kept != literal {
                self.log(Rule::Implied, &[literal, !kept]);
                self.log(Rule::Implied, &[!literal, kept]);
                let outer = |literal| self.numbering.outer(literal);
                let group = self.extension.open(outer(literal), self.flags[var].restorations);
                self.extension.push(outer(literal), [outer(!kept)].into_iter());
                if self.is_incremental {
                    self.extension.push(outer(!literal), [outer(kept)].into_iter());
                }
                self.numbering.retire(var, Place::Removed(group));
                self.flags[var].removed = true;
                count += 1;
            }
        }
        count
    }

    fn replace_literals(&mut self, representatives: &Unchecked<Lit, Lit>) -> Result<(), Refuted> {
        self.detach();
        self.substitute_in_binaries(|literal| representatives[literal]);
        self.replace_in_long_clauses(representatives);
        if self.proof.is_some() && !self.is_incremental {
            for literal in self.lits().filter(|&literal| representatives[literal] != literal) {
                self.log(Rule::Deletion, &[literal, !representatives[literal]]);
            }
        }
        self.rebuild()
    }

    /// Merged gates leave their clauses twice, so this also drops repeated clauses.
    fn replace_in_long_clauses(&mut self, representatives: &Unchecked<Lit, Lit>) {
        let mut is_merged = Unchecked::per_var(self.num_vars(), false);
        for literal in self.lits().filter(|&literal| representatives[literal] != literal) {
            is_merged[literal.var()] = true;
            is_merged[representatives[literal].var()] = true;
        }
        let mut by_hash = FxHashMap::<u64, ClauseRef>::default();
        let (mut cursor, mut mapped) = (ClauseRef::default(), Vec::new());
        while let Some(clause) = self.arena.next(&mut cursor) {
            let literals = self.arena.literals(clause);
            if !literals.iter().any(|literal| is_merged[literal.var()]) {
                continue;
            }
            let is_changed = literals.iter().any(|&literal| representatives[literal] != literal);
            mapped.clear();
            mapped.extend(literals.iter().map(|&literal| representatives[literal]));
            mapped.sort_unstable();
            mapped.dedup();
            let first = *by_hash.entry(clause_hash(&mapped)).or_insert(clause);
            let is_repeated = first != clause
                && !self.arena.is_garbage(first)
                && self.arena.literals(first).iter().all(|l| mapped.binary_search(l).is_ok());
            if is_repeated && !self.arena.is_learned(clause) {
                self.arena.make_irredundant(first);
            }
            if is_repeated || mapped.windows(2).any(|pair| pair[0] == !pair[1]) {
                self.note_removed(&mapped);
                self.discard(clause);
            } else if is_changed {
                self.rewrite(clause, &mapped);
            }
        }
    }
}
