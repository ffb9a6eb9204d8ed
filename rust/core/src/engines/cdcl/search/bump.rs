//! Favouring the variables of recent conflicts: VMTF in focused mode, EVSIDS in stable mode.

use super::analyze::SEEN;
use crate::base::Var;
use crate::engines::cdcl::engine::Engine;

const MAX_SCORE: f64 = 1e150;
const MAX_GROWTH: usize = 10;

impl Engine {
    /// Counts the variables that implied those of the learned clause as part of the conflict.
    pub(super) fn note_reasons(&mut self) {
        let Self { analysis, trail, arena, mode, stats, options, .. } = self;
        let decisions =
            stats.decisions - std::mem::replace(&mut mode.decisions_at_conflict, stats.decisions);
        // The first count covers all the time in which this was off.
        mode.decisions_per_conflict.update(decisions.min(1000) as f64);
        // With many decisions for each conflict, reasons say little about the next one.
        let most = options.bump_decisions as f64;
        if mode.decisions_per_conflict.get() >= most || !mode.reason_bumps.is_ready() {
            return;
        }
        let own = analysis.seen.len();
        for &literal in &analysis.learned {
            let reason = trail.reason_of(literal);
            if !reason.is_stored() || analysis.seen.len() > MAX_GROWTH * own {
                continue;
            }
            for other in reason.literals(arena) {
                let assigned = &mut trail.assigned[other.var()];
                if assigned.level > 0 && assigned.marks & SEEN == 0 {
                    assigned.marks |= SEEN;
                    analysis.seen.push(other.var());
                }
            }
        }
        stats.ticks += analysis.learned.len() as u64 / 2;
        let is_modest = analysis.seen.len() <= MAX_GROWTH * own;
        mode.reason_bumps.record(is_modest);
        if !is_modest {
            analysis.visited.extend(analysis.seen.drain(own..));
        }
        options.credit(|all| &all.bump_reasons, analysis.seen.len() - own);
    }

    pub(super) fn bump_scores(&mut self) {
        let increment = self.mode.score_increment;
        for &var in &self.analysis.seen {
            self.heap.set_score(var, self.heap.score(var) + increment);
        }
        self.mode.score_increment /= self.options.score_decay as f64 / 100.0;
        if increment > MAX_SCORE {
            self.mode.score_increment /= MAX_SCORE;
            self.heap.scale_scores(1.0 / MAX_SCORE);
        }
    }

    /// The bumped variables keep their order among themselves.
    pub(super) fn bump_queue(&mut self) {
        let Self { analysis, queue, .. } = self;
        let key = |&var: &Var| u64::from(queue.stamp(var)) << 32 | var.index() as u64;
        analysis.bump_order.clear();
        analysis.bump_order.extend(analysis.seen.iter().map(key));
        analysis.bump_order.sort_unstable();
        for &key in &analysis.bump_order {
            queue.move_to_front(Var::from_index(key as u32 as usize));
        }
    }
}
