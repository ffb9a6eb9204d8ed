//! The variable-move-to-front order of decisions.
//!
//! Invariant: stamps rise from the back of the list to its front, and every variable in front of
//! the cursor is assigned.

use super::{Array, Bounds, Checked, Renaming, Var};

const END: Var = Var::from_index(u32::MAX as usize);

#[derive(Clone, Copy)]
struct Link {
    older: Var,
    newer: Var,
}

#[derive(Clone)]
pub struct Queue<B = Checked> {
    links: Array<Var, Link, B>,
    stamps: Array<Var, u32, B>,
    front: Var,
    cursor: Var,
    cursor_stamp: u32,
    last_stamp: u32,
}

impl<B> Default for Queue<B> {
    fn default() -> Self {
        let (links, stamps) = Default::default();
        Self { links, stamps, front: END, cursor: END, cursor_stamp: 0, last_stamp: 0 }
    }
}

impl<B: Bounds> Queue<B> {
    /// Adds an unassigned variable at the front.
    pub fn add_var(&mut self) {
        let var = Var::from_index(self.links.len());
        self.links.push(Link { older: END, newer: END });
        self.stamps.push(0);
        self.push_front(var);
        self.reset_cursor();
    }

    #[inline(always)]
    pub fn stamp(&self, var: Var) -> u32 {
        self.stamps[var]
    }

    /// If `var` is unassigned, [`unassigned`](Self::unassigned) must be called next.
    #[inline]
    pub fn move_to_front(&mut self, var: Var) {
        let Link { older, newer } = self.links[var];
        if newer == END {
            return;
        }
        self.links[newer].older = older;
        if older != END {
            self.links[older].newer = newer;
        }
        if self.cursor == var {
            self.set_cursor(newer);
        }
        self.push_front(var);
    }

    #[inline(always)]
    pub fn unassigned(&mut self, var: Var) {
        if self.stamps[var] > self.cursor_stamp {
            self.set_cursor(var);
        }
    }

    pub fn reset_cursor(&mut self) {
        if self.front != END {
            self.set_cursor(self.front);
        }
    }

    /// The frontmost free variable; there must be one.
    #[inline]
    pub fn next(&mut self, is_free: impl Fn(Var) -> bool) -> Var {
        let mut var = self.cursor;
        while !is_free(var) {
            var = self.links[var].older;
        }
        self.set_cursor(var);
        var
    }

    pub fn front(&self) -> Option<Var> {
        Some(self.front).filter(|&var| var != END)
    }

    /// `start` and the variables behind it.
    pub fn backwards_from(&self, start: Option<Var>) -> impl Iterator<Item = Var> {
        std::iter::successors(start, |&var| Some(self.links[var].older).filter(|&v| v != END))
    }

    /// All variables from back to front.
    pub fn order(&self) -> Vec<Var> {
        let mut order: Vec<Var> = self.backwards_from(self.front()).collect();
        order.reverse();
        order
    }

    /// Starts again with `order`, which lists each of its variables once, from back to front.
    pub fn set_order(&mut self, order: &[Var]) {
        let num_vars = order.iter().map(|var| var.index() + 1).max().unwrap_or(0);
        self.links.resize(num_vars, Link { older: END, newer: END });
        self.stamps.resize(num_vars, 0);
        (self.front, self.cursor, self.cursor_stamp, self.last_stamp) = (END, END, 0, 0);
        order.iter().for_each(|&var| self.push_front(var));
        self.reset_cursor();
    }

    pub fn rename(&mut self, renaming: &Renaming) {
        let order: Vec<Var> = self.order().into_iter().filter_map(|v| renaming.var(v)).collect();
        *self = Self::default();
        self.set_order(&order);
    }

    #[inline(always)]
    fn set_cursor(&mut self, var: Var) {
        (self.cursor, self.cursor_stamp) = (var, self.stamps[var]);
    }

    #[inline(always)]
    fn push_front(&mut self, var: Var) {
        self.links[var] = Link { older: self.front, newer: END };
        if self.front != END {
            self.links[self.front].newer = var;
        }
        self.front = var;
        self.last_stamp += 1;
        self.stamps[var] = self.last_stamp;
        if self.last_stamp == u32::MAX {
            self.restamp();
        }
    }

    #[cold]
    fn restamp(&mut self) {
        self.set_order(&self.order());
    }
}
