//! Literals that tell whether a constraint holds, for negating it and for writing it as clauses.
//!
//! Every literal and variable here is a function of the operands. One that the solver could choose
//! would make the negation wrong.

use super::flat::Flat;
use super::{Batch, Failure};
use crate::problem::arithmetic::{Domain, FALSE, Link, Span, TRUE, Task};
use crate::problem::natives::Affine;

impl Batch<'_, '_> {
    pub(super) fn is_member(&mut self, item: Affine, set: Domain) -> i32 {
        let domain = self.state.variables.domain(item);
        match domain.intersection(&set) {
            shared if shared.is_empty() => FALSE,
            shared if shared == domain => TRUE,
            _ => self.reified(|when, unless| Flat::Member { when, unless, item, set }),
        }
    }

    fn reified(&mut self, flat: impl FnOnce(i32, i32) -> Flat) -> i32 {
        let literal = self.out.fresh();
        self.flats.push(flat(literal, -literal));
        literal
    }

    fn compares(
        &mut self,
        items: impl IntoIterator<Item = (i64, Affine)>,
        bound: i64,
        is_equality: bool,
    ) -> Result<i32, Failure> {
        let sum = self.state.variables.sum(items, bound)?;
        self.out.spend(16 + sum.terms.len())?;
        Ok(match self.state.variables.excess(&sum) {
            Span(1.., _) => FALSE,
            Span(_, ..0) if is_equality => FALSE,
            Span(least, ..=0) if !is_equality || least == 0 => TRUE,
            _ => self.reified(|when, unless| Flat::Linear { when, unless, sum, is_equality }),
        })
    }

    /// For a global constraint, whatever its guard.
    pub(super) fn decompose(&mut self, flat: &Flat) -> Result<i32, Failure> {
        let mut parts = Vec::new();
        match flat {
            Flat::AllDifferent { items, .. } => {
                for (index, &item) in items.iter().enumerate() {
                    for &other in &items[..index] {
                        parts.push(-self.compares([(1, item), (-1, other)], 0, true)?);
                    }
                }
            }
            Flat::Table { items, rows, .. } => parts.push(self.is_a_row(items, rows)?),
            Flat::Cumulative { tasks, capacity } => self.fits(tasks, *capacity, &mut parts)?,
            Flat::Circuit { nodes, links, .. } => self.is_circuit(*nodes, links, &mut parts)?,
            _ => unreachable!("only relations are decomposed"),
        }
        Ok(self.out.all(parts))
    }

    fn is_a_row(&mut self, items: &[Affine], rows: &[i64]) -> Result<i32, Failure> {
        let (mut cells, mut matches) = (rustc_hash::FxHashMap::default(), Vec::new());
        for row in rows.chunks(items.len()) {
            self.out.spend(8 * row.len())?;
            let is_equal = |(&item, &value): (&Affine, &i64)| {
                *cells
                    .entry((item, value))
                    .or_insert_with(|| self.is_member(item, Domain::of([value])))
            };
            let equalities = Vec::from_iter(items.iter().zip(row).map(is_equal));
            matches.push(self.out.all(equalities));
        }
        Ok(self.out.any(matches))
    }

    /// The load is highest when some task starts.
    fn fits(
        &mut self,
        tasks: &[Task<Affine>],
        capacity: Affine,
        parts: &mut Vec<i32>,
    ) -> Result<(), Failure> {
        parts.push(self.compares([(-1, capacity)], 0, false)?);
        for task in tasks {
            for item in [task.duration, task.demand] {
                let is_natural = self.compares([(-1, item)], 0, false)?;
                parts.push(self.out.any([-task.present, is_natural]));
            }
            let mut load = vec![(-1, capacity)];
            for other in tasks {
                let has_begun = self.compares([(1, other.start), (-1, task.start)], 0, false)?;
                let end = [(1, other.start), (1, other.duration), (-1, task.start)];
                let has_ended = self.compares(end, 0, false)?;
                let is_running = self.out.all([other.present, has_begun, -has_ended]);
                let index = self.truth_value(is_running);
                load.push(match self.state.variables.resolved(other.demand).fixed() {
                    Some(demand) => (demand, index),
                    None => {
                        let span = self.state.variables.span(other.demand);
                        let domain = Domain::range(span.0.min(0), span.1.max(0));
                        (1, self.picked(vec![Affine::constant(0), other.demand], index, domain))
                    }
                });
            }
            let is_within = self.compares(load, 0, false)?;
            parts.push(self.out.any([-task.present, is_within]));
        }
        Ok(())
    }

    /// Each node without a loop is reached from the first such node.
    fn is_circuit(
        &mut self,
        nodes: u32,
        links: &[Link],
        parts: &mut Vec<i32>,
    ) -> Result<(), Failure> {
        let empty = vec![Vec::new(); nodes as usize];
        let (mut leaving, mut entering, mut loops) =
            (empty.clone(), empty, vec![FALSE; nodes as usize]);
        for &link @ (from, to, literal) in links {
            leaving[from as usize].push(link);
            entering[to as usize].push(link);
            if from == to {
                loops[from as usize] = self.out.any([loops[from as usize], literal]);
            }
        }
        for group in leaving.iter().chain(&entering) {
            let terms = Vec::from_iter(group.iter().map(|link| (1, self.truth_value(link.2))));
            parts.push(self.compares(terms, 1, true)?);
        }
        let (mut reached, mut all_loop) = (Vec::new(), TRUE);
        for &has_loop in &loops {
            reached.push(self.out.all([all_loop, -has_loop]));
            all_loop = self.out.all([all_loop, has_loop]);
        }
        for _ in 1..nodes {
            self.out.spend(links.len())?;
            let step = |(group, &was_reached): (&Vec<Link>, &i32)| {
                let ways =
                    group.iter().map(|link| self.out.all([reached[link.0 as usize], link.2]));
                let ways = Vec::from_iter(ways.chain([was_reached]));
                self.out.any(ways)
            };
            reached = entering.iter().zip(&reached).map(step).collect();
        }
        parts.extend(reached.iter().zip(&loops).map(|(&is, &has)| self.out.any([is, has])));
        Ok(())
    }
}
