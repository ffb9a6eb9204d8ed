//! Favouring the variables of recent conflicts: VMTF in focused mode, EVSIDS in stable mode.

use crate::Var;
use crate::cdcl::engine::Engine;

const SCORE_DECAY: f64 = 0.95;
const MAX_SCORE: f64 = 1e150;

impl Engine {
    pub(super) fn bump_scores(&mut self) {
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
