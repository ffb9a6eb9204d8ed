//! Hard clauses that are cores as they stand, since each of their literals costs.

use rustc_hash::FxHashMap;

use super::Cores;
use crate::base::Lists;
use crate::tasks::optimize::turn::Turn;

impl Cores {
    /// Takes those that share no term with another, which the search would find one pass at a time.
    pub(super) fn relax_lone_clauses(&mut self, turn: &mut Turn) {
        let terms = &self.objective.terms[..turn.stage.softs.len()];
        // Among few terms, the search finds such a core in no time.
        if terms.len() < turn.options.many_terms as usize {
            return;
        }
        let units = (0..terms.len()).filter(|&term| turn.stage.softs[term].len() == 1);
        let places: FxHashMap<i32, usize> = units.map(|term| (terms[term].literal, term)).collect();
        let (mut cores, mut uses) = (Lists::default(), vec![0u32; terms.len()]);
        for clause in turn.stage.problem().cnf.clauses() {
            if !clause.is_empty() && clause.iter().all(|literal| places.contains_key(literal)) {
                cores.push(clause.iter().map(|literal| places[literal]));
            }
        }
        cores.items().iter().for_each(|&term| uses[term] += 1);
        for core in cores.iter() {
            if core.iter().all(|&term| uses[term] == 1 && self.objective.terms[term].weight > 0) {
                let mut members = core.to_vec();
                members.sort_unstable();
                self.relax(members, 1, turn);
            }
        }
    }
}
