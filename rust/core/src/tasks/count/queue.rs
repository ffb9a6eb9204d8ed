//! The order of decisions: shown variables first, and in each kind those of recent conflicts.
//!
//! Two move-to-front lists. Invariant: no variable before a list's cursor is free.

use super::engine::Engine;
use crate::base::Var;

#[derive(Clone, Copy, Default)]
struct Link {
    newer: u32,
    older: u32,
    stamp: u64,
    /// The node that heads this variable's circular list, with stamp 0.
    head: u32,
}

pub(super) struct Queue {
    /// The variables, then the heads of the shown and the hidden list. A head's `older` link is
    /// the front of its list.
    links: Vec<Link>,
    cursors: [u32; 2],
    stamp: u64,
}

impl Queue {
    pub fn new(shown: &[bool], last: &[Var]) -> Self {
        let heads = [shown.len() as u32, shown.len() as u32 + 1];
        let alone = |node, head| Link { newer: node, older: node, stamp: 0, head };
        let vars = (0..).zip(shown).map(|(var, &shown)| alone(var, heads[usize::from(!shown)]));
        let links = vars.chain(heads.map(|head| alone(head, head))).collect();
        let mut queue = Self { links, cursors: heads, stamp: 0 };
        let mut is_first = vec![true; shown.len()];
        last.iter().for_each(|var| is_first[var.index()] = false);
        let first = (0..shown.len()).rev().filter(|&var| is_first[var]).map(Var::from_index);
        for var in last.iter().copied().chain(first) {
            queue.move_to_front(var);
            queue.release(var);
        }
        queue
    }

    /// Moves assigned variables to the front, keeping their order.
    pub fn bump(&mut self, vars: &mut [Var]) {
        vars.sort_unstable_by_key(|var| self.links[var.index()].stamp);
        vars.iter().for_each(|&var| self.move_to_front(var));
    }

    /// Notes that `var` is free again.
    #[inline]
    pub fn release(&mut self, var: Var) {
        let Link { stamp, head, .. } = self.links[var.index()];
        let cursor = &mut self.cursors[head as usize + 2 - self.links.len()];
        if stamp > self.links[*cursor as usize].stamp {
            *cursor = var.index() as u32;
        }
    }

    pub fn next_free(&mut self, engine: &Engine) -> Option<Var> {
        self.cursors.iter_mut().find_map(|cursor| {
            while self.links[*cursor as usize].stamp > 0 {
                let var = Var::from_index(*cursor as usize);
                if engine.is_free(var) {
                    return Some(var);
                }
                *cursor = self.links[var.index()].older;
            }
            None
        })
    }

    fn move_to_front(&mut self, var: Var) {
        let Link { newer, older, head, .. } = self.links[var.index()];
        self.links[newer as usize].older = older;
        self.links[older as usize].newer = newer;
        let front = std::mem::replace(&mut self.links[head as usize].older, var.index() as u32);
        self.links[front as usize].newer = var.index() as u32;
        self.stamp += 1;
        self.links[var.index()] = Link { newer: head, older: front, stamp: self.stamp, head };
    }
}
