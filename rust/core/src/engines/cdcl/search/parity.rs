//! Gauss-Jordan elimination during search.
//!
//! The clauses of the XOR constraints stay, so the matrices only find sooner what those imply, and can
//! be dropped at any time. A proof could not follow them, so with one there are none.

use crate::base::{Conflict, Control, Lists, Lit, Meter, Reader, Renaming, Trail, Var};
use crate::engines::cdcl::data::{Consequence, Echelon};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::reason::xor::{Matrix, Survey, System};

/// Clauses cope with fewer equations than this.
const MIN_EQUATIONS: u64 = 8;
/// A step would take too long in a matrix with more bits.
const MAX_BITS: usize = 1 << 21;
const WORK_PER_TICK: usize = 12;
/// The matrices must find one conflict in so many.
const LEAST_PART: u64 = 50;

#[derive(Clone, Default)]
pub struct Parity {
    matrices: Vec<Echelon>,
    /// By variable, its matrix and column.
    columns: Vec<Option<(u32, u32)>>,
    /// The trail has been read up to here, and these of its positions had a column.
    read: usize,
    assigned: Vec<(u32, (u32, u32))>,
    /// The matrices that may have a consequence.
    changed: Vec<u32>,
    /// Whether the user has added clauses since the last search for equations.
    pub is_outdated: bool,
    /// The conflicts that the matrices have found since the engine had `reviewed_at`.
    conflicts: u64,
    reviewed_at: u64,
}

impl Parity {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        !self.matrices.is_empty()
    }

    fn note_change(changed: &mut Vec<u32>, matrix: u32) {
        if !changed.contains(&matrix) {
            changed.push(matrix);
        }
    }

    fn retreat(&mut self, len: usize) {
        self.read = self.read.min(len);
        while let Some((_, (index, column))) = self.assigned.pop_if(|last| last.0 as usize >= len) {
            self.matrices[index as usize].set(column, None);
            Self::note_change(&mut self.changed, index);
        }
        self.matrices.iter_mut().for_each(|matrix| matrix.reopen(len));
    }

    fn read_on(&mut self, trail: &Trail) {
        for position in std::mem::replace(&mut self.read, trail.len())..trail.len() {
            let literal = trail.at(position);
            if let Some(&Some((index, column))) = self.columns.get(literal.var().index()) {
                self.matrices[index as usize].set(column, Some(!literal.is_negative()));
                self.assigned.push((position as u32, (index, column)));
                Self::note_change(&mut self.changed, index);
            }
        }
    }

    /// Of its variables only fixed ones are dropped, and `trail` still has their values.
    pub fn rename(&mut self, renaming: &Renaming, trail: &Trail) {
        self.retreat(0);
        for matrix in &mut self.matrices {
            for column in 0..matrix.vars.len() {
                let Some(var) = matrix.vars[column] else { continue };
                matrix.vars[column] = renaming.var(var);
                if renaming.var(var).is_none() {
                    matrix.set(column as u32, Some(trail.value(var.positive()) > 0));
                }
            }
        }
        self.find_columns(renaming.num_kept());
    }

    fn find_columns(&mut self, num_vars: usize) {
        self.columns = vec![None; if self.is_on() { num_vars } else { 0 }];
        for (matrix, index) in self.matrices.iter().zip(0..) {
            for (var, column) in matrix.vars.iter().zip(0..) {
                var.iter().for_each(|var| self.columns[var.index()] = Some((index, column)));
            }
        }
        self.changed = (0..self.matrices.len() as u32).collect();
    }
}

impl Engine {
    /// Assigns what the matrices imply, without propagating that, or returns their conflict.
    #[inline(never)]
    pub(super) fn propagate_parity(&mut self) -> Result<Option<Conflict>, Refuted> {
        let mut literals = std::mem::take(&mut self.analysis.learned);
        let mut conflict = None;
        let unchanged = self.trail.take_unchanged(Reader::Parity);
        if unchanged != usize::MAX {
            self.parity.retreat(unchanged);
        }
        self.stats.ticks += (self.trail.len() - self.parity.read) as u64 / 8;
        self.parity.read_on(&self.trail);
        while conflict.is_none()
            && let Some(&index) = self.parity.changed.last()
        {
            let index = index as usize;
            self.parity.matrices[index].restore();
            while conflict.is_none()
                && let Some((consequence, row)) =
                    self.parity.matrices[index].next_consequence(self.trail.len())
            {
                let trail = &self.trail;
                let vars = self.parity.matrices[index].assigned(row);
                let falsified = vars.map(|var| var.with_value(trail.value(var.positive()) < 0));
                literals.clear();
                literals.extend(falsified.filter(|&literal| trail.level_of(literal) > 0));
                self.stats.ticks += 1 + literals.len() as u64 / 4;
                match consequence {
                    Consequence::Conflict => conflict = Some(self.conflict_from(&mut literals)?),
                    Consequence::Implies(var, value) => {
                        let (level, reason) = self.reason_from(&literals);
                        self.trail.assign(var.with_value(value), level, reason);
                    }
                }
            }
            let work = std::mem::take(&mut self.parity.matrices[index].work);
            self.stats.ticks += (1 + work / WORK_PER_TICK) as u64;
            if conflict.is_none() {
                // A basic variable is in no other row, so what the matrix implied changes nothing in it.
                self.parity.read_on(&self.trail);
                self.parity.changed.pop();
            }
        }
        self.analysis.learned = literals;
        self.parity.conflicts += u64::from(conflict.is_some());
        Ok(conflict)
    }

    /// Builds the matrices anew, at the root and after propagation.
    pub fn find_equations(&mut self, control: &mut Control) -> Result<(), Refuted> {
        if !std::mem::take(&mut self.parity.is_outdated)
            || !self.options.gauss
            || self.proof.is_on()
        {
            return Ok(());
        }
        let (mut clauses, mut sorted) = (Lists::default(), Vec::new());
        for clause in self.arena.irredundant() {
            self.arena.literals(clause).clone_into(&mut sorted);
            sorted.retain(|&literal| self.trail.value(literal) >= 0);
            if sorted.iter().all(|&literal| self.trail.value(literal) == 0) {
                sorted.sort_unstable();
                clauses.push(sorted.iter().copied());
            }
        }
        let has_binaries = |literal: Lit| !self.watches.binaries(literal).is_empty();
        let is_shared = |var: Var| {
            let flags = self.flags[var];
            flags.assumed
                || flags.weighed
                || has_binaries(var.positive())
                || has_binaries(!var.positive())
        };
        let survey = Survey {
            clauses: &clauses,
            num_others: self.watches.num_binaries(),
            is_shared: &Vec::from_iter(self.vars().map(is_shared)),
            min_equations: (MIN_EQUATIONS / self.options.hurry).max(2) as usize,
        };
        let mut stats = self.stats;
        let meter = &mut Meter::new(control, &mut stats);
        let mut systems = survey.systems(meter).unwrap_or_default();
        let num_rows = |system: &System| system.equations.len();
        systems.retain(|system| system.variables.len() * num_rows(system) <= MAX_BITS);
        // Elimination may have left nothing of the clauses that the old matrices came from.
        if systems.iter().map(num_rows).sum::<usize>()
            >= self.parity.matrices.iter().map(Echelon::len).sum()
        {
            self.drop_matrices();
            for system in &systems {
                self.add_matrix(system, meter)?;
            }
            self.parity.find_columns(self.num_vars());
            self.put_links_last();
        }
        self.stats.ticks += meter.spent() + clauses.len() as u64;
        self.parity.reviewed_at = self.stats.conflicts;
        Ok(())
    }

    fn add_matrix(&mut self, system: &System, meter: &mut Meter) -> Result<(), Refuted> {
        let matrix = match Matrix::solved(system.variables.len(), &system.equations, meter) {
            Ok(Some(matrix)) => matrix,
            Ok(None) => return Err(self.refute()),
            Err(_) => return Ok(()),
        };
        let rows = matrix
            .rows()
            .map(|(basic, rest, is_odd)| ([basic].into_iter().chain(rest).collect(), is_odd));
        self.parity.matrices.push(Echelon::new(&system.variables, rows));
        system.variables.iter().for_each(|&var| self.flags[var].in_matrix = true);
        system.links.iter().for_each(|&var| self.flags[var].is_link = true);
        Ok(())
    }

    /// A decision on a link would make an equation that the matrices do not know of.
    fn put_links_last(&mut self) {
        if !self.parity.is_on() {
            return;
        }
        let mut order = self.queue.order();
        order.sort_by_key(|&var| !self.flags[var].is_link);
        self.queue.set_order(&order);
        for var in order {
            let score = self.heap.score(var).max(self.mode.score_increment * 1e-9);
            self.heap.set_score(var, if self.flags[var].is_link { 0.0 } else { score });
        }
    }

    /// Keeps the links of the last conflict from being bumped.
    pub(super) fn hide_links(&mut self) {
        let links = self.analysis.seen.extract_if(.., |var| self.flags[*var].is_link);
        self.analysis.visited.extend(links);
    }

    /// Drops the matrices if they have not paid since the last review.
    pub(super) fn review_matrices(&mut self) {
        let all = self.stats.conflicts - self.parity.reviewed_at;
        if all * self.options.hurry > 10 * LEAST_PART {
            self.parity.reviewed_at = self.stats.conflicts;
            if std::mem::take(&mut self.parity.conflicts) * LEAST_PART < all {
                self.drop_matrices();
            }
        }
    }

    fn drop_matrices(&mut self) {
        if std::mem::take(&mut self.parity).is_on() {
            self.flags
                .iter_mut()
                .for_each(|flags| (flags.in_matrix, flags.is_link) = (false, false));
        }
    }
}
