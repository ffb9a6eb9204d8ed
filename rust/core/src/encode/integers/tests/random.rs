//! Random problems with integers, and their models by brute force.

use fastrand::Rng;

use crate::base::Options;
use crate::problem::arithmetic::{
    Arithmetic, Domain, Expression, FALSE, Relation, Rounding, Rule, TRUE, Task, Term,
};
use crate::problem::{Model, Objective};
use crate::testing::{assignments, random_literal};

/// The integers and the Boolean variables of a problem.
pub struct Vocabulary {
    pub domains: Vec<Domain>,
    pub num_vars: u32,
}

impl Vocabulary {
    pub fn random(rng: &mut Rng) -> Self {
        let count = rng.u32(1..=4);
        let most = [0, 60, 14, 7, 4][count as usize];
        let domain = |_| {
            let (low, size) = (if rng.bool() { 0 } else { rng.i64(-6..4) }, rng.i64(1..=most));
            match rng.u32(..5) {
                0 => Domain::of((0..size).map(|_| low + rng.i64(0..3 * size))),
                1 if rng.bool() => Domain::of((0..size.min(4)).map(|_| rng.i64(-300..300))),
                _ => Domain::range(low, low + size - 1),
            }
        };
        Self { domains: (0..count).map(domain).collect(), num_vars: rng.u32(1..=3) }
    }

    pub fn assignments(&self) -> Vec<Model> {
        (0..).zip(&self.domains).fold(
            assignments(self.num_vars).collect(),
            |models: Vec<Model>, (name, domain)| {
                let with = |model: &Model, value| {
                    let mut model = model.clone();
                    model.set_number(name, value);
                    model
                };
                models
                    .iter()
                    .flat_map(|model| domain.values().map(move |value| with(model, value)))
                    .collect()
            },
        )
    }

    pub fn objective(&self, rng: &mut Rng) -> Objective {
        let mut objective = Objective::default();
        for (name, domain) in (0..).zip(&self.domains) {
            if rng.u32(..3) > 0 {
                objective.add_number(
                    rng.i64(-4..5),
                    name,
                    crate::problem::arithmetic::Span::of(domain),
                );
            }
        }
        if rng.bool() {
            objective.add_term(rng.i64(-9..9).into(), random_literal(rng, self.num_vars));
        }
        objective
    }

    /// Rules that hold if `guard` is true, and rules that rest on other literals.
    pub fn arithmetic(&self, rules: u32, guard: i32, rng: &mut Rng) -> Arithmetic {
        let mut maker = Maker {
            arithmetic: Arithmetic::default(),
            terms: Vec::new(),
            num_vars: self.num_vars,
            rng,
        };
        for (name, domain) in (0..).zip(&self.domains) {
            let variable = maker.define(Expression::Variable(name, domain.clone()));
            maker.terms.push(variable);
        }
        for _ in 0..rules {
            let (relation, literal) = (maker.relation(), random_literal(maker.rng, self.num_vars));
            let (when, unless) = match maker.rng.u32(..8) {
                0 if guard == TRUE => (literal, FALSE),
                1 if guard == TRUE => (FALSE, literal),
                2 | 3 if guard == TRUE => (literal, -literal),
                4 => (FALSE, guard),
                _ => (guard, FALSE),
            };
            maker.arithmetic.add(Rule { relation, when, unless }).unwrap();
        }
        maker.arithmetic
    }
}

struct Maker<'a> {
    arithmetic: Arithmetic,
    terms: Vec<Term>,
    num_vars: u32,
    rng: &'a mut Rng,
}

impl Maker<'_> {
    fn define(&mut self, expression: Expression) -> Term {
        self.arithmetic.define(expression).unwrap()
    }

    fn constant(&mut self, range: std::ops::Range<i64>) -> Term {
        self.arithmetic.constant(self.rng.i64(range)).unwrap()
    }

    fn literal(&mut self) -> i32 {
        if self.rng.u32(..8) == 0 {
            [TRUE, FALSE][self.rng.usize(..2)]
        } else {
            random_literal(self.rng, self.num_vars)
        }
    }

    fn items(&mut self, most: usize, depth: u32) -> Vec<Term> {
        let count = if self.rng.u32(..20) == 0 { 0 } else { self.rng.usize(1..=most) };
        (0..count).map(|_| self.term(depth)).collect()
    }

    fn weighted(&mut self, most: usize, depth: u32) -> Vec<(i64, Term)> {
        let items = self.items(most, depth).into_iter();
        items
            .map(|item| {
                (
                    if self.rng.bool() {
                        [1, -1][self.rng.usize(..2)]
                    } else {
                        self.rng.i64(-4..5)
                    },
                    item,
                )
            })
            .collect()
    }

    fn term(&mut self, depth: u32) -> Term {
        let rounding = if self.rng.bool() { Rounding::Down } else { Rounding::TowardZero };
        let expression = match self.rng.u32(..if depth == 0 { 12 } else { 22 }) {
            0 => return self.constant(-3..6),
            1 => Expression::Literal(self.literal()),
            2..12 => return self.terms[self.rng.usize(..self.terms.len())],
            12 | 13 => Expression::Sum(self.weighted(3, depth - 1), self.rng.i64(-3..4)),
            14 => Expression::Max(self.items(3, depth - 1)),
            15 => Expression::Min(self.items(3, depth - 1)),
            16 => Expression::Abs(self.term(depth - 1)),
            17 => Expression::Product(self.term(0), self.term(depth - 1)),
            18 => Expression::Quotient(self.term(depth - 1), self.term(depth - 1), rounding),
            19 => Expression::Remainder(self.term(depth - 1), self.term(depth - 1), rounding),
            _ => Expression::Element(self.items(4, depth - 1), self.term(depth - 1)),
        };
        let term = self.define(expression);
        if self.rng.u32(..4) == 0 && self.arithmetic.span(term).magnitude() < 1000 {
            self.terms.push(term);
        }
        term
    }

    fn size(&mut self, is_unary: bool) -> Term {
        match self.rng.u32(..4) {
            _ if is_unary => self.constant(1..2),
            0 => self.term(0),
            _ => self.constant(0..4),
        }
    }

    fn relation(&mut self) -> Relation {
        let depth = self.rng.u32(..3);
        match self.rng.u32(..14) {
            0..4 => Relation::AtMost(self.weighted(5, depth), self.rng.i64(-5..12)),
            4..7 => Relation::Equal(self.weighted(4, depth), self.rng.i64(-3..6)),
            7 => {
                let range = |_| (self.rng.i64(-5..10), self.rng.i64(0..3));
                let set = Domain::union((0..3).map(range).map(|(low, more)| (low, low + more)));
                Relation::Within(self.term(depth), set)
            }
            8 => Relation::AllDifferent(self.items(4, depth.min(1))),
            9 => {
                let items =
                    Vec::from_iter((0..self.rng.usize(1..=3)).map(|_| self.term(depth.min(1))));
                let cells = (0..items.len() * self.rng.usize(..30)).map(|_| self.rng.i64(-1..4));
                Relation::Table(items.clone(), cells.collect())
            }
            10..13 => {
                let (is_unary, count) = (self.rng.bool(), self.rng.usize(..5));
                let task = |_| {
                    let present = if self.rng.bool() { TRUE } else { self.literal() };
                    Task {
                        start: self.term(depth.min(1)),
                        duration: self.size(false),
                        demand: self.size(is_unary),
                        present,
                    }
                };
                Relation::Cumulative((0..count).map(task).collect(), self.size(is_unary))
            }
            _ => {
                let nodes = self.rng.u32(..4);
                let link = |_| (self.rng.u32(..nodes), self.rng.u32(..nodes), self.literal());
                Relation::Circuit(nodes, (0..2 * nodes).map(link).collect())
            }
        }
    }
}

/// Forces each of the encodings in turn, and mixes them.
pub fn options(seed: u64, rng: &mut Rng) -> Options {
    let mut options = Options { seed, ..Options::default() }.scale_down([1, 100][rng.usize(..2)]);
    let limits = [
        "ladder_values",
        "native_ladder",
        "pair_clauses",
        "sum_clauses",
        "unary_sums",
        "direct_clauses",
        "element_values",
    ];
    for name in limits {
        let value = [0, 1000, [0, 3, 8, 40][rng.usize(..4)]][(seed as usize % 4).min(2)];
        options.set(name, value).unwrap();
    }
    for name in Options::INTEGER_TECHNIQUES {
        options.set(name, u64::from(rng.u32(..4) > 0)).unwrap();
    }
    options.set("energy_rest", rng.u64(1..3)).unwrap();
    options.set("relax_share", [1, 1000][rng.usize(..2)]).unwrap();
    options.set("dive_conflicts", rng.u64(..3)).unwrap();
    options
}
