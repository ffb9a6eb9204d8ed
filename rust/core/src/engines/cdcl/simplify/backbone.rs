//! Finding failed literals through binary clauses alone (Froleyks, Yu and Biere).
//!
//! Successful probes stay on the trail: with binary clauses, a later probe cannot conflict with
//! them, and it need not repeat their implications. So one round costs one pass over the clauses.

use crate::base::{Control, Lit, Reason};
use crate::engines::cdcl::engine::{Engine, Refuted};

impl Engine {
    pub(super) fn find_backbone(
        &mut self,
        budget: u64,
        control: &mut Control,
    ) -> Result<(), Refuted> {
        if !self.options.backbone {
            return Ok(());
        }
        let limit = self.stats.ticks + budget;
        let is_open = |&literal: &Lit| {
            !self.flags[literal.var()].backbone_tried[usize::from(literal.is_negative())]
                && self.watches.binaries(!literal).len() > 1
        };
        let mut candidates: Vec<Lit> = self.lits().filter(is_open).collect();
        while !candidates.is_empty() {
            let mut postponed = Vec::new();
            for literal in candidates {
                if self.is_spent(limit, control) {
                    self.backtrack_probe(0);
                    return Ok(());
                }
                self.stats.ticks += 1;
                if self.trail.value(literal) < 0 && self.trail.level_of(literal) > 0 {
                    postponed.push(literal);
                    continue;
                }
                self.flags[literal.var()].backbone_tried[usize::from(literal.is_negative())] = true;
                if let Some(failed) = self.probe_binaries(literal) {
                    self.backtrack_probe(0);
                    self.options.credit(|all| &all.backbone, 1);
                    self.derive_unit(!failed)?;
                    self.propagate_root()?;
                }
            }
            self.backtrack_probe(0);
            candidates = postponed;
        }
        self.flags.iter_mut().for_each(|flags| flags.backbone_tried = [false; 2]);
        Ok(())
    }

    /// On a conflict, returns the last literal that implies both of its sides.
    fn probe_binaries(&mut self, probe: Lit) -> Option<Lit> {
        if self.trail.value(probe) != 0 {
            return None;
        }
        let mut next = self.trail.len();
        self.trail.decide(probe);
        while next < self.trail.len() {
            let literal = self.trail.at(next);
            next += 1;
            let implied = self.watches.binaries(!literal);
            self.stats.ticks += 2 + implied.len() as u64 / 8;
            for &other in implied {
                match self.trail.value(other) {
                    0 => self.trail.assign(other, self.trail.level(), Reason::binary(!literal)),
                    1 => {}
                    _ => return Some(self.common_ancestor(literal, !other)),
                }
            }
        }
        None
    }

    fn common_ancestor(&self, mut a: Lit, mut b: Lit) -> Lit {
        while a != b {
            if self.trail.assigned[a.var()].position < self.trail.assigned[b.var()].position {
                (a, b) = (b, a);
            }
            a = !self.trail.reason_of(a).literals(&self.arena)[0];
        }
        a
    }
}
