//! Dense numbers for the variables that a problem uses, so that memory follows how many there are
//! and not how large.

use rustc_hash::FxHashMap;

use super::Cnf;
use crate::base::{Control, Lit, Shortage, Stopped};

/// Numbers variables from 0, as they are [imported](Self::import).
#[derive(Default)]
pub(crate) struct Numbering {
    /// The user's number of each variable, or 0 for a fresh one.
    names: Vec<u32>,
    /// By name, one more than the index of the variable, or 0.
    table: Vec<u32>,
    /// The same for names that would make the table much larger than the problem.
    map: FxHashMap<u32, u32>,
}

impl Numbering {
    /// An empty one, with a table that suits `cnf`.
    pub fn sized_for(cnf: &Cnf) -> Self {
        let largest = (4 * cnf.literals().len()).min(cnf.num_vars() as usize);
        Self { table: vec![0; largest + 1], ..Self::default() }
    }

    /// Numbers the variables of `cnf` and `extra`, keeping their order.
    pub fn in_order(cnf: &Cnf, extra: &[i32]) -> Self {
        let mut all = Self::sized_for(cnf);
        cnf.literals()
            .iter()
            .chain(extra)
            .for_each(|literal| *all.slot(literal.unsigned_abs()) = 1);
        let mut large = Vec::from_iter(all.map.keys().copied());
        large.sort_unstable();
        let small = (0..).zip(&all.table).filter(|slot| *slot.1 != 0).map(|slot| slot.0);
        let names = Vec::from_iter(small.chain(large));
        (1..).zip(&names).for_each(|(number, &name)| *all.slot(name) = number);
        Self { names, ..all }
    }

    /// Numbers the variables of `cnf` as they appear, and writes its clauses in those numbers.
    pub fn compact(cnf: &Cnf, control: &mut Control) -> Result<(Self, Cnf), Stopped> {
        control.require(Shortage::probe(16 * cnf.num_bytes()))?;
        let (mut numbering, mut dense, mut literals) = (Self::sized_for(cnf), Cnf::new(), vec![]);
        for clause in cnf.clauses() {
            control.spend(clause.len())?;
            literals.clear();
            literals.extend(clause.iter().map(|&literal| numbering.import(literal).to_dimacs()));
            dense.push(&literals).expect("there are no more variables than before");
        }
        Ok((numbering, dense))
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn names(&self) -> &[u32] {
        &self.names
    }

    /// A variable that the user has no name for.
    pub fn fresh(&mut self) -> Lit {
        self.names.push(0);
        Lit::from_dimacs(self.len() as i32)
    }

    /// Gives the variable the next number, unless it has one.
    #[inline]
    pub fn import(&mut self, literal: i32) -> Lit {
        self.find(literal).unwrap_or_else(|| {
            self.names.push(literal.unsigned_abs());
            *self.slot(literal.unsigned_abs()) = self.len() as u32;
            Lit::from_dimacs(self.len() as i32).negate_if(literal < 0)
        })
    }

    #[inline]
    pub fn find(&self, literal: i32) -> Option<Lit> {
        let name = literal.unsigned_abs();
        let index =
            self.table.get(name as usize).or_else(|| self.map.get(&name))?.checked_sub(1)?;
        Some(Lit::from_code(2 * index).negate_if(literal < 0))
    }

    #[inline]
    pub fn inner(&self, literal: i32) -> Lit {
        self.find(literal).expect("the variable was numbered")
    }

    /// 0 for a fresh variable.
    pub fn outer(&self, literal: Lit) -> i32 {
        let name = self.names[literal.var().index()] as i32;
        if literal.is_negative() { -name } else { name }
    }

    #[inline]
    fn slot(&mut self, name: u32) -> &mut u32 {
        self.table.get_mut(name as usize).unwrap_or_else(|| self.map.entry(name).or_default())
    }
}

impl Cnf {
    /// Clauses in dense numbers, which must be within the limit on variables.
    pub(crate) fn from_dense<C: AsRef<[Lit]>>(
        num_vars: usize,
        clauses: impl IntoIterator<Item = C>,
    ) -> Self {
        let numbered = |clause: C| Vec::from_iter(clause.as_ref().iter().map(|l| l.to_dimacs()));
        let mut cnf =
            Self::from_clauses(clauses.into_iter().map(numbered)).expect("within the limit");
        cnf.declare_vars(num_vars as u32).expect("within the limit");
        cnf
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_names_are_numbered_alike() {
        let cnf = Cnf::from_clauses([[9_000, -3], [-70_000, 1]]).unwrap();
        let sorted = Numbering::in_order(&cnf, &[-500, 3]);
        assert_eq!(sorted.names(), [1, 3, 500, 9_000, 70_000]);
        let (as_met, dense) = Numbering::compact(&cnf, &mut Control::unlimited()).unwrap();
        assert_eq!(dense.literals(), [1, -2, -3, 4]);
        for numbering in [sorted, as_met] {
            assert!(cnf.literals().iter().all(|&l| numbering.outer(numbering.inner(l)) == l));
            assert_eq!([2, 8_000].map(|literal| numbering.find(literal)), [None; 2]);
        }
    }
}
