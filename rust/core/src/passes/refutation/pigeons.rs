//! A proof that demands outnumber their slots, by Cook's reduction.
//!
//! Each step drops one slot and one demand: whoever would have had that slot takes the dropped
//! demand's place. Taking the least wanted slot first keeps sparse problems sparse.

use std::collections::{BTreeMap, BTreeSet};

use super::{Demand, Prover};
use crate::base::Stopped;

/// Invariant: the proof has each row as a clause, and excludes any two cells of a slot.
#[derive(Default)]
struct Table {
    /// For each demand, its literal in each slot that it can take.
    rows: Vec<BTreeMap<u32, i32>>,
    /// For each slot, the demands that can take it.
    slots: BTreeMap<u32, BTreeSet<usize>>,
}

pub fn refute(demands: &[Demand], prover: &mut Prover) -> Result<(), Stopped> {
    let mut table = Table::new(demands, prover)?;
    while let Some((&slot, _)) = table.slots.iter().min_by_key(|(_, takers)| takers.len()) {
        let takers = table.slots.remove(&slot).unwrap_or_default();
        let Some(&leaver) = takers.iter().min_by_key(|&&row| table.rows[row].len()) else {
            continue;
        };
        let movers: Vec<(usize, i32)> = (takers.into_iter().filter(|&row| row != leaver))
            .filter_map(|row| Some((row, table.rows[row].remove(&slot)?)))
            .collect();
        table.rows[leaver].remove(&slot);
        for (other_slot, vacated) in std::mem::take(&mut table.rows[leaver]) {
            table.hand_over(other_slot, leaver, vacated, &movers, prover)?;
        }
        for &(row, _) in &movers {
            if table.rows[row].is_empty() {
                return Ok(());
            }
            prover.add(&Vec::from_iter(table.rows[row].values().copied()));
        }
    }
    unreachable!("the slots run out before the demands")
}

impl Table {
    /// Several literals of one demand in one slot become a single cell, their disjunction.
    fn new(demands: &[Demand], prover: &mut Prover) -> Result<Self, Stopped> {
        let mut table = Self::default();
        for (index, demand) in demands.iter().enumerate() {
            let mut groups = BTreeMap::<u32, Vec<i32>>::new();
            demand.iter().for_each(|&(lit, slot)| groups.entry(slot).or_default().push(lit));
            let mut row = BTreeMap::new();
            for (slot, literals) in groups {
                let (cell, parts) = match literals[..] {
                    [only] => (only, &[][..]),
                    _ => (prover.fresh()?, &literals[..]),
                };
                if !parts.is_empty() {
                    prover.define(&[&[-cell], parts].concat());
                    parts.iter().for_each(|&part| prover.define(&[cell, -part]));
                }
                let takers = table.slots.entry(slot).or_default();
                for rival in takers.iter().map(|&other| table.rows[other][&slot]) {
                    parts.iter().chain([&cell]).for_each(|&own| prover.add(&[-own, -rival]));
                }
                takers.insert(index);
                row.insert(slot, cell);
            }
            prover.add(&Vec::from_iter(row.values().copied()));
            table.rows.push(row);
        }
        Ok(table)
    }

    /// Lets each mover, given with its cell in the dropped slot, inherit `leaver`'s cell in `slot`.
    fn hand_over(
        &mut self,
        slot: u32,
        leaver: usize,
        vacated: i32,
        movers: &[(usize, i32)],
        prover: &mut Prover,
    ) -> Result<(), Stopped> {
        let takers = self.slots.entry(slot).or_default();
        takers.remove(&leaver);
        movers.iter().for_each(|(row, _)| _ = takers.remove(row));
        let unmoved = takers.len();
        let mut rivals: Vec<i32> = takers.iter().map(|&row| self.rows[row][&slot]).collect();
        for &(row, dropped) in movers {
            // The new cell holds if the old one does, or if both `dropped` and `vacated` do.
            let cell = prover.fresh()?;
            let old = self.rows[row].insert(slot, cell);
            for reason in [dropped, vacated] {
                prover.define(&Vec::from_iter([-cell, reason].into_iter().chain(old)));
            }
            prover.define(&[cell, -dropped, -vacated]);
            old.into_iter().for_each(|old| prover.define(&[cell, -old]));
            for (index, &rival) in rivals.iter().enumerate() {
                let cases = if index < unmoved { &[][..] } else { &[vacated] };
                prover.add_by_cases(&[-cell, -rival], cases);
            }
            rivals.push(cell);
            takers.insert(row);
        }
        Ok(())
    }
}
