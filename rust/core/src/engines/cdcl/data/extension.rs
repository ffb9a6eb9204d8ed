//! The clauses of removed variables, kept to rebuild models and to bring variables back.
//!
//! Invariant: removing a variable projects it out of the formula, and its group mentions only
//! variables that were still present. So groups are evaluated newest first, and one group can be
//! restored alone once the variables that it mentions are back.

use super::Outer;

#[derive(Clone, Copy)]
struct Group {
    /// The literal to make true if a clause of the group needs it; otherwise it is false.
    pivot: Outer,
    start: usize,
    is_restored: bool,
    /// How often the variable has come back before.
    restorations: u8,
}

#[derive(Clone, Default)]
pub struct Extension {
    groups: Vec<Group>,
    /// Each clause starts with its literal of the removed variable, which also delimits it.
    /// The clauses with the pivot come before those with its negation.
    literals: Vec<Outer>,
    /// The groups before this one have all been restored.
    first_waiting: usize,
}

impl Extension {
    /// Starts a group and returns its index.
    pub fn open(&mut self, pivot: Outer, restorations: u8) -> u32 {
        let start = self.literals.len();
        self.groups.push(Group { pivot, start, is_restored: false, restorations });
        self.groups.len() as u32 - 1
    }

    /// Adds a clause to the newest group; `own` is its literal of the removed variable.
    pub fn push(&mut self, own: Outer, others: impl Iterator<Item = Outer>) {
        self.literals.push(own);
        self.literals.extend(others);
    }

    /// Gives up a group, and returns its clauses and how often its variable has now come back.
    pub fn restore(&mut self, group: u32) -> (Vec<Vec<Outer>>, u8) {
        self.groups[group as usize].is_restored = true;
        let clauses = self.clauses(group as usize).map(<[Outer]>::to_vec).collect();
        (clauses, self.groups[group as usize].restorations.saturating_add(1))
    }

    /// How many groups were ever opened.
    pub fn num_groups(&self) -> usize {
        self.groups.len()
    }

    /// A literal of some variable that is still removed.
    pub fn any_removed(&mut self) -> Option<Outer> {
        while self.groups.get(self.first_waiting)?.is_restored {
            self.first_waiting += 1;
        }
        Some(self.groups[self.first_waiting].pivot)
    }

    /// Completes `values`, indexed by outer variable, with those of the removed variables.
    pub fn extend(&self, values: &mut [bool]) {
        for (index, group) in self.groups.iter().enumerate().rev().filter(|g| !g.1.is_restored) {
            let is_false = |outer: &Outer| values[outer.0.var().index()] == outer.0.is_negative();
            let is_needed = self
                .clauses(index)
                .take_while(|clause| clause[0] == group.pivot)
                .any(|clause| clause[1..].iter().all(is_false));
            values[group.pivot.0.var().index()] = is_needed != group.pivot.0.is_negative();
        }
    }

    /// Visits clauses that do the same, if each false one has its first literal made true in turn.
    pub fn rules(&self, mut visit: impl FnMut(&[Outer])) {
        for (index, group) in self.groups.iter().enumerate().rev().filter(|g| !g.1.is_restored) {
            visit(&[Outer(!group.pivot.0)]);
            self.clauses(index).take_while(|clause| clause[0] == group.pivot).for_each(&mut visit);
        }
    }

    fn clauses(&self, index: usize) -> impl Iterator<Item = &[Outer]> {
        let Group { pivot, start, .. } = self.groups[index];
        let end = self.groups.get(index + 1).map_or(self.literals.len(), |next| next.start);
        self.literals[start..end].chunk_by(move |_, next| next.0.var() != pivot.0.var())
    }
}
