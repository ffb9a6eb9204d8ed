//! Favouring the variables of recent conflicts: VMTF in focused mode, EVSIDS in stable mode.

use super::analyze::SEEN;
use crate::Var;
use crate::cdcl::data::Reason;
use crate::cdcl::engine::Engine;

const SCORE_DECAY: f64 = 0.95;
const MAX_SCORE: f64 = 1e150;
/// With more decisions per conflict than this, the reason side says little.
const MAX_DECISION_RATE: f64 = 10.0;
const MAX_GROWTH: usize = 10;

impl Engine {
    pub(super) fn bump_analyzed(&mut self) {
        if self.options.bump_reasons
            && self.mode.is_stable
            && self.mode.decision_rate() < MAX_DECISION_RATE
            && self.analysis.reason_bumping.is_ready()
        {
            let is_small = self.add_reason_side();
            self.analysis.reason_bumping.record(is_small);
        }
        if self.mode.is_stable { self.bump_scores() } else { self.bump_queue() }
    }

    /// Also counts the reasons of the learned literals as seen (Liang and others), unless that
    /// swamps the variables of the conflict itself.
    fn add_reason_side(&mut self) -> bool {
        let Self { analysis, trail, arena, .. } = self;
        let before = analysis.seen.len();
        for &literal in &analysis.learned {
            let reason = trail.reason_of(literal);
            if reason == Reason::NONE {
                continue;
            }
            self.stats.ticks += 1;
            for other in reason.literals(arena) {
                let assigned = &mut trail.assigned[other.var()];
                if assigned.marks & SEEN == 0 && assigned.level > 0 {
                    assigned.marks |= SEEN;
                    analysis.seen.push(other.var());
                }
            }
            if analysis.seen.len() > MAX_GROWTH * before {
                analysis.visited.extend(analysis.seen.drain(before..));
                return false;
            }
        }
        true
    }

    fn bump_scores(&mut self) {
        let increment = self.mode.score_increment;
        for &var in &self.analysis.seen {
            self.heap.set_score(var, self.heap.score(var) + increment);
        }
        self.mode.score_increment /= SCORE_DECAY;
        if increment > MAX_SCORE {
            self.mode.score_increment /= MAX_SCORE;
            self.heap.scale_scores(1.0 / MAX_SCORE);
        }
    }

    /// The bumped variables keep their order among themselves.
    fn bump_queue(&mut self) {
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
