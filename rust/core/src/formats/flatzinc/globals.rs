//! The constraints that the solver library declares. Its `redefinitions.mzn` says what each means.

use std::sync::Arc;

use super::builder::{Builder, Guard};
use super::value::{Checked, Value, narrow, same_length, wrong};
use crate::problem::arithmetic::{Domain, Expression, LIMIT, Relation, Span, TRUE, Task, Term};

/// The extents of rectangles along one axis.
struct Axis {
    starts: Vec<Term>,
    sizes: Vec<Term>,
}

/// The indices of an array that starts at `first`.
fn indices(first: i64, length: usize) -> Checked<Domain> {
    Ok(Domain::range(first, narrow(i128::from(first) + length as i128 - 1)?))
}

fn rows(cells: &Value, width: usize) -> Checked<Arc<[i64]>> {
    let cells = cells.ints()?;
    match cells.len().checked_rem(width) {
        Some(0) => Ok(cells.into()),
        _ => wrong(format!("{} numbers are no table with rows of {width}", cells.len())),
    }
}

impl Builder<'_, '_> {
    /// Tells whether the constraint is one of these.
    pub fn global(&mut self, name: &str, operands: &[Value], guard: Guard) -> Checked<bool> {
        let relation = match (name, operands) {
            ("satcore_all_different", [items]) => Relation::AllDifferent(self.terms(items)?),
            ("satcore_table", [items, cells]) => {
                Relation::Table(self.terms(items)?, rows(cells, items.items()?.len())?)
            }
            ("satcore_cumulative", [starts, durations, demands, capacity])
            | ("satcore_cumulative_opt", [starts, durations, demands, capacity, _]) => {
                let columns = [self.terms(starts)?, self.terms(durations)?, self.terms(demands)?];
                let present = operands.get(4).map(Value::literals).transpose()?;
                cumulative(columns.each_ref().map(Vec::as_slice), present, self.term(capacity)?)?
            }
            ("satcore_circuit" | "satcore_subcircuit", [successors, first]) => {
                self.circuit(successors, first.int()?, name == "satcore_subcircuit")?
            }
            _ => return Ok(guard == Guard::ALWAYS && self.composite(name, operands)?),
        };
        self.add(relation, guard)?;
        Ok(true)
    }

    /// The same for those that take several rules, and so have no guard.
    fn composite(&mut self, name: &str, operands: &[Value]) -> Checked<bool> {
        match (name, operands) {
            ("satcore_regular", [word, transitions, start, accepting]) => {
                self.regular(word, &rows(transitions, 3)?, start.int()?, accepting.set()?)
            }
            ("satcore_inverse", [f, f_first, g, g_first]) => {
                let (f, g) = (self.terms(f)?, self.terms(g)?);
                self.inverse((&f, f_first.int()?), (&g, g_first.int()?))
            }
            ("satcore_diffn" | "satcore_diffn_nonstrict", [x, y, widths, heights]) => {
                let across = Axis { starts: self.terms(x)?, sizes: self.terms(widths)? };
                let up = Axis { starts: self.terms(y)?, sizes: self.terms(heights)? };
                self.diffn([&across, &up], name == "satcore_diffn")
            }
            ("satcore_element2d", [row, column, rows, columns, cells, result]) => {
                let index = [(self.term(row)?, rows.set()?), (self.term(column)?, columns.set()?)];
                self.element2d(index, cells.items()?, result)
            }
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn circuit(&mut self, successors: &Value, first: i64, has_loops: bool) -> Checked<Relation> {
        let successors = self.terms(successors)?;
        let (nodes, mut links) = (indices(first, successors.len())?, Vec::new());
        for (from, &successor) in (0..).zip(&successors) {
            for node in self.domain(successor).intersection(&nodes).values() {
                let to = (node - first) as u32;
                if has_loops || to != from {
                    links.push((from, to, self.equals(successor, node)?));
                }
            }
        }
        Ok(Relation::Circuit(successors.len() as u32, links))
    }

    fn regular(&mut self, word: &Value, steps: &Arc<[i64]>, start: i64, ends: &Domain) -> Checked {
        let states = Domain::of(steps.chunks(3).map(|step| step[2]));
        let mut state = self.constant(start)?;
        for symbol in self.terms(word)? {
            let next = self.integer(states.clone())?;
            self.add(Relation::Table(vec![state, symbol, next], steps.clone()), Guard::ALWAYS)?;
            state = next;
        }
        self.restrict(state, ends)
    }

    /// `f[i] = j` and `g[j] = i` are one literal. Each array comes with its first index.
    fn inverse(&mut self, f: (&[Term], i64), g: (&[Term], i64)) -> Checked {
        if f.0.len() != g.0.len() {
            return self.clause(&[]);
        }
        for (own, other) in [(f, g), (g, f)] {
            let allowed = indices(other.1, other.0.len())?;
            own.0.iter().try_for_each(|&item| self.restrict(item, &allowed))?;
        }
        for (i, &forward) in (f.1..).zip(f.0) {
            for (j, &backward) in (g.1..).zip(g.0) {
                let literal = self.equals(forward, j)?;
                self.add(Relation::Equal(vec![(1, backward)], i), Guard::iff(literal))?;
            }
        }
        Ok(())
    }

    /// Unless it `is_strict`, a rectangle without width or height may lie anywhere.
    fn diffn(&mut self, axes: [&Axis; 2], is_strict: bool) -> Checked {
        same_length(axes.map(|axis| [axis.starts.len(), axis.sizes.len()]).as_flattened())?;
        for (i, j) in (0..axes[0].starts.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let mut ways = Vec::new();
            for Axis { starts, sizes } in axes {
                for (a, b) in [(i, j), (j, i)] {
                    let is_before = self.boolean()?;
                    let gap = vec![(1, starts[a]), (1, sizes[a]), (-1, starts[b])];
                    self.add(Relation::AtMost(gap, 0), Guard::when(is_before))?;
                    ways.push(is_before);
                    if !is_strict {
                        ways.push(self.equals(sizes[a], 0)?);
                    }
                }
            }
            self.clause(&ways)?;
        }
        self.limit_cuts(axes[0], axes[1])?;
        self.limit_cuts(axes[1], axes[0])
    }

    /// The rectangles that a line cuts must fit on it. That is implied, but no pair shows it.
    fn limit_cuts(&mut self, along: &Axis, across: &Axis) -> Checked {
        let span = |term: &Term| self.arithmetic.span(*term);
        let extents = across.starts.iter().zip(&across.sizes).map(|(start, size)| {
            Span::new(span(start).0.into(), i128::from(span(start).1) + i128::from(span(size).1))
        });
        let room = Span::around(extents);
        let has_negative_size = along.sizes.iter().chain(&across.sizes).any(|x| span(x).0 < 0);
        if has_negative_size || room.magnitude() >= LIMIT / 2 {
            return Ok(());
        }
        let capacity = self.constant(room.1 - room.0)?;
        self.add(
            cumulative([&along.starts, &along.sizes, &across.sizes], None, capacity)?,
            Guard::ALWAYS,
        )
    }

    /// A table ties both indices to the cell, where `row * width + column` would pass on only bounds.
    fn element2d(&mut self, index: [(Term, &Domain); 2], cells: &[Value], to: &Value) -> Checked {
        let [(row, rows), (column, columns)] = index;
        if rows.size().checked_mul(columns.size()) != Some(cells.len() as u64) {
            return wrong(format!("the index sets do not fit an array of {} items", cells.len()));
        }
        let (is_constant, result) = (cells.iter().all(|cell| cell.int().is_ok()), self.term(to)?);
        let (own_rows, own_columns) = (self.domain(row), self.domain(column));
        let (mut table, mut choices) = (Vec::new(), Vec::new());
        let places = rows.values().flat_map(|i| columns.values().map(move |j| (i, j)));
        for (cell, (i, j)) in cells.iter().zip(places) {
            if own_rows.contains(i) && own_columns.contains(j) {
                table.extend([i, j, if is_constant { cell.int()? } else { choices.len() as i64 }]);
                choices.push(self.term(cell)?);
            }
        }
        let mut chosen = result;
        if !is_constant {
            chosen = self.integer(indices(0, choices.len())?)?;
            self.equate(Expression::Element(choices, chosen), result, Guard::ALWAYS)?;
        }
        self.add(Relation::Table(vec![row, column, chosen], table.into()), Guard::ALWAYS)
    }
}

/// The columns are the starts, the durations and the demands.
fn cumulative(
    columns: [&[Term]; 3],
    present: Option<Vec<i32>>,
    capacity: Term,
) -> Checked<Relation> {
    let present = present.unwrap_or_else(|| vec![TRUE; columns[0].len()]);
    same_length(&[columns[0].len(), columns[1].len(), columns[2].len(), present.len()])?;
    let tasks = present.into_iter().enumerate().map(|(index, present)| {
        let [start, duration, demand] = columns.map(|column| column[index]);
        Task { start, duration, demand, present }
    });
    Ok(Relation::Cumulative(tasks.collect(), capacity))
}
