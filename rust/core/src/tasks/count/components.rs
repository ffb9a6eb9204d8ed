//! Splitting what is left of the input into parts that share no variable.
//!
//! A component is a range of `vars`, and its parts are carved from that range in place. Its key
//! lists its variables and its shortened clauses, which determines it: any other clause is in it
//! exactly if all the clause's variables are.

use std::ops::Range;

use super::amount::Amount;
use super::engine::Engine;
use super::problem::Problem;
use super::tally::{Product, Tally};
use crate::base::{Lists, Lit, Var};

/// A longer clause is not read anew for each of its variables.
const LONG_CLAUSE: usize = if cfg!(test) { 4 } else { 200 };

pub(super) struct Component {
    pub vars: Range<usize>,
    /// A range of [`Splitter::keys`].
    pub key: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub keys: usize,
    shrunk: usize,
}

/// A long clause as seen from one of its variables.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    clause: u32,
    own: Lit,
    /// Two other literals, which often show that it is satisfied.
    others: [Lit; 2],
}

#[derive(Default)]
pub(super) struct Splitter {
    pub vars: Vec<Var>,
    /// A stack of keys, which the caller pops.
    pub keys: Vec<u8>,
    /// For each variable, its unsatisfied clauses at the latest split that met it.
    pub frequencies: Vec<u32>,
    pub ticks: usize,
    long: Lists<Lit>,
    /// For those above [`LONG_CLAUSE`], the literal that was last found true.
    blockers: Vec<Lit>,
    occurrences: Lists<Occurrence>,
    neighbours: Lists<Var>,
    /// How many of each variable's neighbours and occurrences may matter. Those that were found
    /// satisfied come after them.
    live: Vec<[u32; 2]>,
    /// The earlier values of `live`.
    shrunk: Vec<(Var, [u32; 2])>,
    /// The search that last reached each variable and each long clause. The latter has one more
    /// bit, which tells whether it was open.
    var_marks: Vec<u64>,
    clause_marks: Vec<u64>,
    mark: u64,
    reached: Vec<Var>,
    shortened: Vec<u32>,
    rest: Vec<Var>,
    /// Scratch for sorting; all zero between calls.
    bits: Vec<u64>,
}

impl Splitter {
    pub fn new(problem: &Problem) -> Self {
        let num_vars = problem.num_vars();
        let long = problem.clauses.iter().filter(|clause| clause.len() > 2);
        let long: Lists<Lit> = long.map(Vec::as_slice).collect();
        let occurrences = (0..).zip(long.iter()).flat_map(|(clause, literals)| {
            literals.iter().enumerate().map(move |(position, literal)| {
                let others = [1, 2].map(|step| literals[(position + step) % literals.len()]);
                (literal.var().index(), Occurrence { clause, own: *literal, others })
            })
        });
        let edges = problem.clauses.iter().filter(|clause| clause.len() == 2).flat_map(|clause| {
            [0, 1].map(|side| (clause[side].var().index(), clause[1 - side].var()))
        });
        let occurrences = Lists::grouped(num_vars, occurrences);
        let neighbours = Lists::grouped(num_vars, edges);
        let lengths = |var| [neighbours[var].len() as u32, occurrences[var].len() as u32];
        Self {
            live: (0..num_vars).map(lengths).collect(),
            vars: (0..num_vars).map(Var::from_index).collect(),
            frequencies: vec![0; num_vars],
            occurrences,
            neighbours,
            var_marks: vec![0; num_vars],
            blockers: long.iter().map(|literals| literals[0]).collect(),
            clause_marks: vec![0; long.len()],
            bits: vec![0; num_vars.max(long.len()) / 64 + 1],
            long,
            ..Self::default()
        }
    }

    /// The present state, for [`restore`](Self::restore).
    pub fn mark(&self) -> Mark {
        Mark { keys: self.keys.len(), shrunk: self.shrunk.len() }
    }

    /// Forgets the splits since `mark`.
    pub fn restore(&mut self, mark: Mark) {
        self.keys.truncate(mark.keys);
        for (var, live) in self.shrunk.drain(mark.shrunk..).rev() {
            self.live[var.index()] = live;
        }
    }

    /// Splits the free variables in `range`, which must be fully propagated. Each part goes to
    /// `parts`, unless it is trivial or known, and so goes into the product at once.
    pub fn split(
        &mut self,
        range: Range<usize>,
        engine: &Engine,
        tally: &mut Tally,
        product: &mut Product,
        parts: &mut Vec<Component>,
    ) {
        let first_mark = self.mark + 1;
        let mut rest = std::mem::take(&mut self.rest);
        rest.clear();
        rest.extend_from_slice(&self.vars[range.clone()]);
        self.ticks += rest.len() / 4;
        let (mut front, mut back) = (range.start, range.end);
        for &var in &rest {
            if !engine.trail.is_free(var) {
                back -= 1;
                self.vars[back] = var;
                if tally.needs_literals {
                    tally.take_literal(product, var.with_value(engine.value(var.positive()) > 0));
                }
            } else if self.var_marks[var.index()] < first_mark {
                self.explore(var, engine);
                let vars = front..front + self.reached.len();
                front = vars.end;
                if self.reached.len() == 1 {
                    tally.take_free(product, var);
                } else if !self.reached.iter().any(|var| tally.shown[var.index()]) {
                    // The witness satisfies it.
                } else if self.reached.iter().all(|var| self.frequencies[var.index()] == 1) {
                    self.take_clause(engine, tally, product);
                } else {
                    let key = self.push_key();
                    if tally.take_known(product, &self.keys[key.clone()]) {
                        self.keys.truncate(key.start);
                    } else {
                        parts.push(Component { vars: vars.clone(), key });
                    }
                }
                self.vars[vars].copy_from_slice(&self.reached);
            }
        }
        self.rest = rest;
        product.settle();
    }

    /// For a component that is a single clause, which any hidden variable can satisfy.
    fn take_clause(&mut self, engine: &Engine, tally: &mut Tally, product: &mut Product) {
        let vars = std::mem::take(&mut self.reached);
        if !vars.iter().all(|var| tally.shown[var.index()]) {
            vars.iter().for_each(|&var| tally.take_free(product, var));
        } else if tally.needs_literals {
            let own = |&var: &Var| match self.live[var.index()] {
                [_, 1] => Some(self.occurrences[var.index()][0].own),
                _ => self.pure_literal(var, engine),
            };
            let clause = Vec::from_iter(vars.iter().filter_map(own));
            tally.take_clause(product, &clause);
        } else {
            product.multiply(&Amount::of_clause(vars.len()));
        }
        self.reached = vars;
    }

    /// The literal of `var` that is in unsatisfied clauses while its negation is in none.
    pub fn pure_literal(&mut self, var: Var, engine: &Engine) -> Option<Lit> {
        let occurrences = &self.occurrences[var.index()][..self.live[var.index()][1] as usize];
        self.ticks += 1 + occurrences.len() / 2;
        // Taking a satisfied clause for open can only miss a pure literal.
        let is_open = |clause: u32| match &self.long[clause as usize] {
            literals if literals.len() > LONG_CLAUSE => {
                engine.value(self.blockers[clause as usize]) <= 0
            }
            literals => literals.iter().all(|&l| engine.value(l) <= 0),
        };
        let occurs = |literal: Lit| {
            engine.implied[(!literal).index()].iter().any(|&other| engine.value(other) <= 0)
                || occurrences.iter().any(|at| at.own == literal && is_open(at.clause))
        };
        let (positive, negative) = (occurs(var.positive()), occurs(!var.positive()));
        (positive != negative).then(|| var.with_value(positive))
    }

    /// Collects the component of `start` in `reached` and `shortened`.
    fn explore(&mut self, start: Var, engine: &Engine) {
        self.mark += 1;
        // Local slices stay in registers, and those of one length share a bounds check.
        let (mark, reached, var_marks) = (self.mark, &mut self.reached, &mut self.var_marks[..]);
        let frequencies = &mut self.frequencies[..var_marks.len()];
        let values = engine.trail.values();
        let value = |literal: Lit| values[literal.index()];
        reached.clear();
        self.shortened.clear();
        let mut reach = |var: Var, reached: &mut Vec<Var>, clauses: u32| {
            if std::mem::replace(&mut var_marks[var.index()], mark) != mark {
                frequencies[var.index()] = 0;
                reached.push(var);
            }
            frequencies[var.index()] += clauses;
        };
        reach(start, reached, 0);
        let mut position = 0;
        while let Some(&var) = reached.get(position) {
            position += 1;
            let before = self.live[var.index()];
            self.ticks += 1 + before[0] as usize / 4 + before[1] as usize / 2;
            let neighbours = keep_in_front(&mut self.neighbours[var.index()], before[0], |other| {
                let is_open = value(other.positive()) == 0;
                if is_open {
                    reach(other, reached, 1);
                }
                is_open
            });
            let occurrences = keep_in_front(&mut self.occurrences[var.index()], before[1], |at| {
                let Occurrence { clause, others, .. } = at;
                if (value(others[0]) > 0) | (value(others[1]) > 0) {
                    return false;
                }
                let seen = &mut self.clause_marks[clause as usize];
                if *seen >> 1 == mark {
                    return *seen & 1 == 1;
                }
                let literals = &self.long[clause as usize];
                let is_open = match literals.len() {
                    3 => true,
                    ..=LONG_CLAUSE => literals.iter().all(|&l| value(l) <= 0),
                    _ => !is_blocked(literals, &mut self.blockers[clause as usize], engine),
                };
                *seen = mark << 1 | u64::from(is_open);
                if is_open {
                    let mut length = 0;
                    for &literal in literals {
                        if value(literal) == 0 {
                            reach(literal.var(), reached, 1);
                            length += 1;
                        }
                    }
                    if length < literals.len() {
                        self.shortened.push(clause);
                    }
                }
                is_open
            });
            if [neighbours, occurrences] != before {
                self.shrunk.push((var, before));
                self.live[var.index()] = [neighbours, occurrences];
            }
        }
    }

    fn push_key(&mut self) -> Range<usize> {
        let start = self.keys.len();
        sort_distinct(&mut self.reached, &mut self.bits, Var::index, Var::from_index);
        sort_distinct(
            &mut self.shortened,
            &mut self.bits,
            |clause| clause as usize,
            |index| index as u32,
        );
        push_varint(&mut self.keys, self.reached.len() as u32);
        push_gaps(&mut self.keys, self.reached.iter().map(|var| var.index() as u32));
        push_gaps(&mut self.keys, self.shortened.iter().copied());
        start..self.keys.len()
    }
}

#[cold]
fn is_blocked(clause: &[Lit], blocker: &mut Lit, engine: &Engine) -> bool {
    let found = std::iter::once(&*blocker).chain(clause).copied().find(|&l| engine.value(l) > 0);
    *blocker = found.unwrap_or(*blocker);
    found.is_some()
}

/// Moves those of the first `count` items that `keep` refuses to their end, and counts the others.
#[inline(always)]
fn keep_in_front<T: Copy>(items: &mut [T], count: u32, mut keep: impl FnMut(T) -> bool) -> u32 {
    let (items, mut position) = (&mut items[..count as usize], 0);
    let mut end = items.len();
    while position < end {
        if keep(items[position]) {
            position += 1;
        } else {
            end -= 1;
            items.swap(position, end);
        }
    }
    end as u32
}

/// Sorts through a bit set, unless the items are too few to pay for reading it.
fn sort_distinct<T: Copy + Ord>(
    items: &mut [T],
    bits: &mut [u64],
    to_index: impl Fn(T) -> usize,
    from_index: impl Fn(usize) -> T,
) {
    if 4 * items.len() < bits.len() {
        return items.sort_unstable();
    }
    items
        .iter()
        .map(|&item| to_index(item))
        .for_each(|index| bits[index / 64] |= 1 << (index % 64));
    let mut count = 0;
    for (position, word) in bits.iter_mut().enumerate() {
        while *word != 0 {
            items[count] = from_index(64 * position + word.trailing_zeros() as usize);
            *word &= *word - 1;
            count += 1;
        }
    }
}

fn push_gaps(bytes: &mut Vec<u8>, sorted: impl Iterator<Item = u32>) {
    let mut previous = 0;
    sorted.for_each(|number| push_varint(bytes, number - std::mem::replace(&mut previous, number)));
}

#[inline]
fn push_varint(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
