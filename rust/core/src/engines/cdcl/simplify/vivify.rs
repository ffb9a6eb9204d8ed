//! Vivification: assuming a clause's literals false in turn, to see which of them it needs.
//!
//! Frequent literals go first and similar clauses follow each other, so that one candidate can
//! reuse the decisions of the last.

use std::cmp::Reverse;

use crate::base::{ClauseRef, Conflict, Control, Lit, Reason};
use crate::engines::cdcl::data::{Trail, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};

/// Fewer ticks than this never suffice for a candidate, so sorting more of them is wasted.
const MIN_TICKS_PER_CLAUSE: u64 = 30;

/// Why the assumed literals cannot all be false.
#[derive(Clone, Copy)]
enum Finding {
    Conflict(Conflict),
    /// This literal of the candidate became true.
    Implied(Lit),
    /// Only the candidate itself says so.
    Nothing,
}

struct Vivifier<'a> {
    engine: &'a mut Engine,
    counts: Unchecked<Lit, u32>,
    /// The candidate's literals in the order of deciding.
    sorted: Vec<Lit>,
    /// Those that the finding depends on.
    needed: Vec<Lit>,
    open: Vec<Lit>,
    uses_learned: bool,
}

impl Engine {
    pub(super) fn vivify(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        if !self.options.vivify {
            return Ok(());
        }
        let core = self.options.core_glue as u32;
        let middle = core.max(self.options.middle_glue as u32);
        // What one tier leaves of its share goes to the next.
        let mut limit = self.stats.ticks;
        for (glues, share) in [(0..=core, 3), (core + 1..=middle, 3), (middle + 1..=u32::MAX, 1)] {
            limit += budget * share / 10;
            let is_in_tier = |&clause: &ClauseRef| {
                self.arena.is_learned(clause) && glues.contains(&self.arena.glue(clause))
            };
            let learned = self.arena.clauses_from(self.reduction.first_learned);
            self.vivify_all(learned.filter(is_in_tier).collect(), limit, control)?;
        }
        if self.simplification.vivify_irredundant.is_ready() {
            let clauses = self.arena.irredundant().collect();
            let has_paid = self.vivify_all(clauses, limit + budget * 3 / 10, control)?;
            self.simplification.vivify_irredundant.record(has_paid);
        }
        Ok(())
    }

    /// Tells whether more than one try in a hundred changed its clause.
    fn vivify_all(
        &mut self,
        mut clauses: Vec<ClauseRef>,
        limit: u64,
        control: &mut Control,
    ) -> Result<bool, Refuted> {
        clauses.sort_by_key(|&clause| self.arena.is_vivified(clause));
        let untried = clauses.partition_point(|&clause| !self.arena.is_vivified(clause));
        let affordable = (limit.saturating_sub(self.stats.ticks) / MIN_TICKS_PER_CLAUSE) as usize;
        let mut counts = Unchecked::per_lit(self.num_vars(), 0);
        for &clause in clauses.iter().take(affordable) {
            self.arena.literals(clause).iter().for_each(|&literal| counts[literal] += 1);
        }
        let (sorted, needed, open) = Default::default();
        let mut vivifier =
            Vivifier { engine: self, counts, sorted, needed, open, uses_learned: false };
        let (mut tried, mut changed) = (0, 0);
        'passes: for (pass, batch) in [&clauses[..untried], &clauses[untried..]].iter().enumerate()
        {
            if pass == 1 {
                batch.iter().for_each(|&clause| vivifier.engine.arena.set_vivified(clause, false));
            }
            for clause in vivifier.in_order(&batch[..batch.len().min(affordable)]) {
                if vivifier.engine.is_spent(limit, control) {
                    break 'passes;
                }
                tried += 1;
                changed += u64::from(vivifier.vivify(clause)?);
            }
            if batch.len() > affordable {
                break;
            }
        }
        self.backtrack_probe(0);
        self.options.credit(|all| &all.vivify, changed);
        Ok(100 * changed > tried)
    }
}

impl Vivifier<'_> {
    /// Frequent literals rank lowest.
    fn rank(counts: &Unchecked<Lit, u32>, literal: Lit) -> u64 {
        u64::from(!counts[literal]) << 32 | u64::from(literal.code())
    }

    /// Sorts clauses by their first three decisions.
    fn in_order(&self, clauses: &[ClauseRef]) -> Vec<ClauseRef> {
        let mut ordered = clauses.to_vec();
        ordered.sort_by_cached_key(|&clause| {
            let mut first = [u64::MAX; 3];
            for &literal in self.engine.arena.literals(clause) {
                let mut rank = Self::rank(&self.counts, literal);
                first
                    .iter_mut()
                    .for_each(|kept| (*kept, rank) = (rank.min(*kept), rank.max(*kept)));
            }
            first
        });
        ordered
    }

    /// Tells whether the clause was shortened or deleted.
    fn vivify(&mut self, clause: ClauseRef) -> Result<bool, Refuted> {
        let engine = &mut *self.engine;
        engine.arena.set_vivified(clause, true);
        engine.stats.ticks += 1 + engine.arena.size(clause) as u64 / 4;
        if let Some(implied) = engine.trail.implied_by(clause, engine.watched(clause)) {
            engine.backtrack_probe(engine.trail.level_of(implied) - 1);
        }
        let literals = engine.arena.literals(clause);
        if literals.iter().any(|&literal| engine.trail.root_value(literal) > 0) {
            engine.delete(clause);
            return Ok(false);
        }
        self.sorted.clear();
        self.sorted.extend(literals.iter().filter(|&&lit| engine.trail.root_value(lit) == 0));
        self.sorted.sort_unstable_by_key(|&literal| Self::rank(&self.counts, literal));

        let finding = self.assume_false(clause);
        let subsumer = self.explain(clause, finding);
        let engine = &mut *self.engine;
        self.needed.sort_unstable_by_key(|&literal| Reverse(engine.trail.level_of(literal)));
        let is_shorter = self.needed.len() < engine.arena.size(clause);
        if let Finding::Conflict(_) = finding
            && !(is_shorter && subsumer.is_none())
        {
            engine.backtrack_probe(engine.trail.level() - 1);
        }
        let is_redundant = match finding {
            Finding::Nothing => false,
            _ if !engine.arena.is_learned(clause) => !self.uses_learned,
            finding => matches!(finding, Finding::Implied(_)),
        };
        if let Some(subsumer) = subsumer {
            engine.delete_subsumed(clause, subsumer.clause());
        } else if is_shorter {
            self.keep_needed(clause)?;
        } else if is_redundant {
            engine.delete(clause);
        } else if matches!(finding, Finding::Nothing) && self.can_drop_last(clause) {
            self.needed.remove(0);
            self.keep_needed(clause)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn assume_false(&mut self, clause: ClauseRef) -> Finding {
        let engine = &mut *self.engine;
        let mut level = 0;
        for &literal in &self.sorted {
            if level < engine.trail.level() && engine.trail.decision(level + 1) == !literal {
                level += 1;
                continue;
            }
            if engine.trail.value(literal) < 0 && engine.trail.level_of(literal) <= level {
                continue;
            }
            engine.backtrack_probe(level);
            if engine.trail.value(literal) > 0 {
                return Finding::Implied(literal);
            }
            engine.trail.decide(!literal);
            level += 1;
            if let Some(conflict) = engine.propagate_ignoring(clause) {
                return Finding::Conflict(conflict);
            }
        }
        Finding::Nothing
    }

    /// Follows the finding back to its decisions, and fills `needed`. Returns a clause on the way
    /// that subsumes the candidate, if there is one.
    fn explain(&mut self, clause: ClauseRef, finding: Finding) -> Option<Conflict> {
        let Engine { trail, arena, marks, analysis, stats, .. } = &mut *self.engine;
        self.sorted.iter().for_each(|&literal| marks[literal] = true);
        let mut subsumer = None;
        self.uses_learned = false;
        self.needed.clear();
        let mut inspect = |antecedent: Conflict, trail: &Trail| {
            self.uses_learned |= antecedent.clause().is_some_and(|other| arena.is_learned(other));
            let is_shared = |&literal: &Lit| marks[literal] || trail.level_of(literal) == 0;
            if antecedent.literals(arena).iter().all(is_shared) {
                subsumer = Some(antecedent);
            }
        };
        match finding {
            Finding::Conflict(conflict) => {
                inspect(conflict, trail);
                self.open.extend(conflict.literals(arena));
            }
            Finding::Implied(literal) => {
                self.needed.push(literal);
                self.open.push(!literal);
            }
            Finding::Nothing => self.open.extend(arena.literals(clause)),
        }
        analysis.follow_reasons(&mut self.open, trail, arena, |falsified, reason, trail| {
            if reason == Reason::NONE {
                return self.needed.push(falsified);
            }
            stats.ticks += 1;
            let binary = || Conflict::Binary([!falsified, reason.literals(arena)[0]]);
            inspect(reason.clause().map_or_else(binary, Conflict::Long), trail);
        });
        self.sorted.iter().for_each(|&literal| marks[literal] = false);
        subsumer
    }

    /// Instantiation: if the last literal cannot be true either, the clause does not need it.
    fn can_drop_last(&mut self, clause: ClauseRef) -> bool {
        let (engine, last) = (&mut *self.engine, self.needed[0]);
        let level = engine.trail.level_of(last) - 1;
        engine.backtrack_probe(level);
        engine.trail.decide(last);
        let fails = engine.propagate_ignoring(clause).is_some();
        engine.backtrack_probe(level);
        fails
    }

    fn keep_needed(&mut self, clause: ClauseRef) -> Result<(), Refuted> {
        let engine = &mut *self.engine;
        if let [unit] = self.needed[..] {
            engine.backtrack_probe(0);
            engine.derive_unit(unit)?;
            return engine.propagate_root();
        }
        engine.backtrack_probe(engine.trail.level_of(self.needed[1]) - 1);
        engine.shorten(clause, &self.needed);
        Ok(())
    }
}
