//! Which glues count as good on this formula, judged by the clauses that conflicts use.

const BUCKETS: usize = 64;

#[derive(Clone)]
pub struct Tiers {
    /// Uses by glue, for focused and for stable mode.
    uses: [[u32; BUCKETS]; 2],
    /// Clauses up to this glue stay while they are used at all.
    pub core: u32,
    /// Clauses up to this glue stay while they are used often.
    pub middle: u32,
    /// The same limit from focused mode alone, for vivification.
    pub focused_middle: u32,
}

impl Default for Tiers {
    fn default() -> Self {
        Self { uses: [[0; BUCKETS]; 2], core: 2, middle: 6, focused_middle: 6 }
    }
}

impl Tiers {
    #[inline(always)]
    pub fn record_use(&mut self, is_stable: bool, glue: u32) {
        let count = &mut self.uses[usize::from(is_stable)][(glue as usize).min(BUCKETS - 1)];
        *count = count.wrapping_add(1);
    }

    /// An engine that is `pinned` to one mode has no uses in the other. Tells if a limit moved.
    pub fn adapt(&mut self, pinned: Option<bool>) -> bool {
        let before = (self.core, self.middle);
        let [focused, stable] =
            [false, true].map(|mode| &self.uses[usize::from(pinned.unwrap_or(mode))]);
        self.core = glue_covering(focused, 50).unwrap_or(self.core);
        self.focused_middle = glue_covering(focused, 90).unwrap_or(self.focused_middle);
        self.middle = glue_covering(stable, 90).unwrap_or(self.middle).max(self.core);
        for uses in &mut self.uses {
            if uses.iter().any(|&count| count > u32::MAX / 2) {
                uses.iter_mut().for_each(|count| *count /= 2);
            }
        }
        before != (self.core, self.middle)
    }
}

fn glue_covering(uses: &[u32], percent: u64) -> Option<u32> {
    let total: u64 = uses.iter().map(|&count| u64::from(count)).sum();
    let mut covered = 0;
    let glue = uses.iter().position(|&count| {
        covered += u64::from(count);
        100 * covered > percent * total
    });
    glue.map(|glue| glue as u32)
}
