//! Raising the bound by sets of clauses that propagation shows cannot all hold (Li, Manyà and
//! Planes). Each such core pays its least weight, which is taken from all its members.

use super::residue::{HARD, Residue};
use crate::base::{Lists, Lit};

/// Why a literal is true, or why it should not be.
#[derive(Clone, Copy)]
enum Cause {
    /// It is a soft unit.
    Unit,
    /// It is being tried both ways.
    Trial,
    Clause(u32),
    /// A hard binary clause with this false literal.
    Binary(Lit),
}

/// A false literal, and why it should be true.
type Clash = (Lit, Cause);

#[derive(Default)]
pub struct Lookahead {
    /// For each literal, the others of its hard binary clauses.
    binaries: Lists<Lit>,
    trail: Vec<Lit>,
    /// By variable.
    causes: Vec<Cause>,
    is_seen: Vec<bool>,
    open: Vec<Lit>,
    seen: Vec<Lit>,
    /// The core that is being collected.
    units: Vec<Lit>,
    clauses: Vec<u32>,
    /// The soft units in the order in which they are tried, each with the trail's length before it.
    order: Vec<(Lit, usize)>,
    /// The first of them that is not tried yet.
    next: usize,
    /// By literal: it was true in a trial without a conflict, so that trying it is no use.
    is_harmless: Vec<bool>,
}

impl Lookahead {
    pub fn new(binaries: Lists<Lit>) -> Self {
        let num_vars = binaries.len() / 2;
        Self {
            binaries,
            causes: vec![Cause::Unit; num_vars],
            is_seen: vec![false; num_vars],
            is_harmless: vec![false; 2 * num_vars],
            ..Self::default()
        }
    }

    /// Makes `literal` true, and tells if that goes against a soft unit.
    #[inline]
    fn assign(&mut self, literal: Lit, cause: Cause, residue: &mut Residue) -> Result<(), Clash> {
        (residue.values[literal.index()], residue.values[(!literal).index()]) = (1, -1);
        self.causes[literal.var().index()] =
            if residue.units[literal.index()] > 0 { Cause::Unit } else { cause };
        self.trail.push(literal);
        if residue.units[(!literal).index()] > 0 { Err((!literal, Cause::Unit)) } else { Ok(()) }
    }

    fn undo(&mut self, length: usize, residue: &mut Residue) {
        for literal in self.trail.drain(length..) {
            (residue.values[literal.index()], residue.values[(!literal).index()]) = (0, 0);
        }
    }

    fn propagate(
        &mut self,
        literal: Lit,
        cause: Cause,
        residue: &mut Residue,
    ) -> Result<(), Clash> {
        let mut head = self.trail.len();
        self.assign(literal, cause, residue)?;
        while let Some(&made) = self.trail.get(head) {
            head += 1;
            let lost = (!made).index();
            residue.work += 6 + self.binaries[lost].len() as u64;
            for place in 0..self.binaries[lost].len() {
                let other = self.binaries[lost][place];
                match residue.values[other.index()] {
                    0 => self.assign(other, Cause::Binary(!made), residue)?,
                    1 => {}
                    _ => return Err((other, Cause::Binary(!made))),
                }
            }
            for place in 0..residue.lists[lost].len() {
                let entry = residue.lists[lost][place];
                let [a, b] = entry.others.map(|other| residue.values[other.index()]);
                residue.work += 1;
                if a + b >= 0 {
                    continue;
                }
                let rest = &residue.clauses[entry.clause as usize];
                if rest.weight == 0 {
                    continue;
                }
                let mut last = entry.others[usize::from(b == 0)];
                if rest.size > 3 {
                    let all = residue.literals_of(entry.clause).iter();
                    let mut alive = all.filter(|other| residue.values[other.index()] >= 0);
                    let (first, is_alone) = (alive.next().copied(), alive.next().is_none());
                    residue.work += 4;
                    last = first.unwrap_or(last);
                    if !is_alone {
                        continue;
                    }
                }
                residue.work += 3;
                match residue.values[last.index()] {
                    0 => self.assign(last, Cause::Clause(entry.clause), residue)?,
                    1 => {}
                    _ => return Err((last, Cause::Clause(entry.clause))),
                }
            }
        }
        Ok(())
    }

    /// Adds what led to a clash to the core. Tells whether that is a chain of soft binary clauses
    /// between two units.
    fn collect(&mut self, (literal, cause): Clash, residue: &mut Residue) -> bool {
        let (mut step, mut is_chain) = ((literal, cause), true);
        self.open.push(literal);
        loop {
            match step.1 {
                Cause::Unit => self.units.push(step.0),
                Cause::Trial => is_chain = false,
                Cause::Binary(other) => self.open.push(other),
                Cause::Clause(clause) => {
                    self.clauses.push(clause);
                    self.open.extend(
                        residue.literals_of(clause).iter().filter(|&&other| other != step.0),
                    );
                    is_chain &= residue.clauses[clause as usize].size == 2;
                }
            }
            residue.work += 8;
            let next = loop {
                match self.open.pop() {
                    Some(lost)
                        if std::mem::replace(&mut self.is_seen[lost.var().index()], true) =>
                    {
                        is_chain = false
                    }
                    other => break other,
                }
            };
            let Some(lost) = next else { break };
            self.seen.push(lost);
            step = (!lost, self.causes[lost.var().index()]);
        }
        self.seen.drain(..).for_each(|lost| self.is_seen[lost.var().index()] = false);
        is_chain
    }

    /// Pays for the core, and undoes the units from the first that lost a cause.
    fn pay(&mut self, is_chain: bool, residue: &mut Residue) {
        let units = self.units.iter().map(|unit| residue.units[unit.index()]);
        let clauses = self.clauses.iter().map(|&clause| residue.clauses[clause as usize].weight);
        let weight = units.chain(clauses).fold(HARD, i64::min);
        residue.lower += weight;
        self.units.drain(..).for_each(|unit| residue.units[unit.index()] -= weight);
        for clause in self.clauses.drain(..) {
            let rest = &mut residue.clauses[clause as usize];
            rest.is_used = true;
            if rest.weight < HARD {
                rest.weight -= weight;
                // Resolving a chain leaves its clauses reversed, as augmenting a flow does.
                if is_chain {
                    residue.pay_twin(clause, weight);
                }
            }
        }
        let is_baseless = |literal: &Lit| match self.causes[literal.var().index()] {
            Cause::Unit => residue.units[literal.index()] == 0,
            Cause::Clause(clause) => residue.clauses[clause as usize].weight == 0,
            _ => false,
        };
        if let Some(first) = self.trail.iter().position(is_baseless) {
            self.next = self.order[..self.next].partition_point(|unit| unit.1 <= first) - 1;
            self.undo(self.order[self.next].1, residue);
        }
        residue.work += 10 + self.trail.len() as u64;
    }

    /// Propagates the soft units, and pays for clashes until none is left or the bound is `enough`.
    pub fn pay_units(&mut self, enough: i64, residue: &mut Residue) {
        self.trail.clear();
        self.order.clear();
        let literals = (0..residue.units.len() as u32).map(Lit::from_code);
        self.order
            .extend(literals.filter(|unit| residue.units[unit.index()] > 0).map(|unit| (unit, 0)));
        self.order.sort_unstable_by_key(|unit| -residue.units[unit.0.index()]);

        self.next = 0;
        self.resume_units(enough, residue);
    }

    fn resume_units(&mut self, enough: i64, residue: &mut Residue) {
        while self.next < self.order.len() && residue.lower < enough {
            let (unit, length) = (self.order[self.next].0, self.trail.len());
            self.order[self.next].1 = length;
            let is_open = residue.values[unit.index()] == 0 && residue.units[unit.index()] > 0;
            if is_open && let Err(clash) = self.propagate(unit, Cause::Unit, residue) {
                let is_chain = self.collect(clash, residue);
                self.undo(length, residue);
                self.pay(is_chain, residue);
            } else {
                self.next += 1;
            }
        }
    }

    fn fails(&mut self, literal: Lit, residue: &mut Residue) -> bool {
        let length = self.trail.len();
        let clash = self.propagate(literal, Cause::Trial, residue).err();
        match clash {
            Some(clash) => _ = self.collect(clash, residue),
            None => {
                self.trail[length..].iter().for_each(|made| self.is_harmless[made.index()] = true)
            }
        }
        self.undo(length, residue);
        clash.is_some()
    }

    /// After [`pay_units`](Self::pay_units): pays for variables that fail both ways.
    pub fn pay_trials(&mut self, enough: i64, residue: &mut Residue) {
        self.is_harmless.fill(false);
        for code in (0..residue.units.len() as u32).step_by(2) {
            let literal = Lit::from_code(code);
            let reach =
                |lost: Lit| residue.lists[lost.index()].len() + self.binaries[lost.index()].len();
            // The side that is less likely to fail goes first.
            let first = literal.negate_if(reach(!literal) > reach(literal));
            if reach(!first) == 0 {
                continue;
            }
            while residue.lower < enough
                && residue.values[literal.index()] == 0
                && !self.is_harmless[literal.index()]
                && !self.is_harmless[(!literal).index()]
            {
                if self.fails(first, residue) && self.fails(!first, residue) {
                    self.units.sort_unstable();
                    self.units.dedup();
                    self.clauses.sort_unstable();
                    self.clauses.dedup();
                    self.pay(false, residue);
                    self.resume_units(enough, residue);
                }
                self.units.clear();
                self.clauses.clear();
            }
        }
    }
}
