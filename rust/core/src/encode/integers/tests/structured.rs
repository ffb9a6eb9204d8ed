//! Problems that are too large for brute force, on which the propagators have work to do.

use fastrand::Rng;

use super::random::options;
use super::{Lowered, Style, decide, optimum, problem};
use crate::base::{Control, Options};
use crate::problem::arithmetic::{
    Arithmetic, BadNumber, Domain, Expression, Relation, Rounding, TRUE, Task, Term,
};
use crate::problem::{Objective, Outcome, Problem, SolveError};
use crate::testing::{assert_all_succeed, seeds};

#[derive(Default)]
struct Builder {
    arithmetic: Arithmetic,
    names: u32,
    num_vars: u32,
}

impl Builder {
    fn define(&mut self, expression: Expression) -> Term {
        self.arithmetic.define(expression).unwrap()
    }

    fn integer(&mut self, domain: Domain) -> Term {
        self.names += 1;
        self.define(Expression::Variable(self.names - 1, domain))
    }

    fn constant(&mut self, value: i64) -> Term {
        self.arithmetic.constant(value).unwrap()
    }

    fn literal(&mut self) -> i32 {
        self.num_vars += 1;
        self.num_vars as i32
    }

    fn require(&mut self, relation: Relation) {
        self.arithmetic.add(relation.always()).unwrap();
    }

    fn minimizing(mut self, mut terms: Vec<(i64, Term)>, most: i64) -> (Problem, [Objective; 1]) {
        let (total, mut objective) = (self.integer(Domain::range(0, most)), Objective::default());
        objective.add_number(1, self.names - 1, self.arithmetic.span(total));
        terms.push((-1, total));
        self.require(Relation::Equal(terms, 0));
        (problem(self.num_vars, self.arithmetic), [objective])
    }
}

/// The least makespan, plus a fine for each task that is left out. All times are multiples of `unit`.
fn schedule(seed: u64, unit: i64) -> (Problem, [Objective; 1]) {
    let (mut rng, mut builder) = (Rng::with_seed(seed), Builder::default());
    let (mut tasks, mut ends, mut costs) = (Vec::<Task>::new(), Vec::new(), Vec::new());
    for _ in 0..rng.usize(5..9) {
        let (start, length) =
            (builder.integer(Domain::range(rng.i64(0..4) * unit, 40 * unit)), rng.i64(1..6));
        let longest = length + i64::from(rng.u32(..5) == 0);
        let duration = builder.integer(Domain::of([length * unit, longest * unit]));
        let present = if rng.u32(..5) == 0 { builder.literal() } else { TRUE };
        costs.push((2 * unit, builder.define(Expression::Literal(-present))));
        if !ends.is_empty() && rng.u32(..3) == 0 {
            builder.require(Relation::AtMost(
                vec![(1, ends[rng.usize(..ends.len())]), (-1, start)],
                0,
            ));
        }
        ends.push(builder.define(Expression::Sum(vec![(1, start), (1, duration)], 0)));
        tasks.push(Task { start, duration, demand: start, present });
    }
    for _ in 0..rng.usize(1..4) {
        let (capacity, mut users) = (if rng.bool() { 1 } else { rng.i64(2..7) }, tasks.clone());
        users.retain(|_| rng.u32(..4) > 0);
        users
            .iter_mut()
            .for_each(|task| task.demand = builder.constant(rng.i64(1..=capacity.min(4))));
        let capacity =
            builder.integer(Domain::range(capacity, capacity + i64::from(rng.u32(..4) == 0)));
        costs.push((unit, capacity));
        builder.require(Relation::Cumulative(users, capacity));
    }
    costs.push((1, builder.define(Expression::Max(ends))));
    builder.minimizing(costs, 100 * unit)
}

/// The cheapest tour, where some nodes may pay to be left out.
fn tour(seed: u64) -> (Problem, [Objective; 1]) {
    let (mut rng, mut builder, mut costs) = (Rng::with_seed(seed), Builder::default(), Vec::new());
    let (nodes, loops) = (rng.u32(4..8), rng.u32(..4));
    let pairs = (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes));
    let pairs = pairs.filter(|(from, to)| rng.u32(..4) < if from == to { loops } else { 3 });
    let links = Vec::from_iter(pairs.map(|(from, to)| (from, to, builder.literal())));
    links
        .iter()
        .for_each(|link| costs.push((rng.i64(0..9), builder.define(Expression::Literal(link.2)))));
    builder.require(Relation::Circuit(nodes, links));
    builder.minimizing(costs, 100)
}

/// A mixed integer program: amounts that cover demands, some with a fixed charge.
fn program(seed: u64) -> (Problem, [Objective; 1]) {
    let (mut rng, mut builder, mut costs) = (Rng::with_seed(seed), Builder::default(), Vec::new());
    let amounts = Vec::from_iter((0..5).map(|_| builder.integer(Domain::range(0, rng.i64(1..12)))));
    for &amount in &amounts {
        let is_open = builder.literal();
        let is_open = builder.define(Expression::Literal(is_open));
        builder.require(Relation::AtMost(vec![(1, amount), (-12, is_open)], 0));
        costs.extend([(rng.i64(0..4), amount), (rng.i64(0..8), is_open)]);
    }
    for _ in 0..4 {
        let (terms, bound) =
            (amounts.iter().map(|&x| (rng.i64(-7..3), x)).collect(), rng.i64(-30..0));
        builder.require(if rng.u32(..6) == 0 {
            Relation::Equal(terms, bound)
        } else {
            Relation::AtMost(terms, bound)
        });
    }
    builder.minimizing(costs, 200)
}

/// The optimum by clauses alone, with which no propagator of integers has to do.
fn optimum_in_clauses((problem, [objective]): &(Problem, [Objective; 1])) -> Option<i64> {
    let control = &mut Control::unlimited();
    let lowered = Lowered::new(
        problem,
        &[],
        problem.cnf.num_vars(),
        Style::Clauses,
        &Options::default(),
        control,
    )
    .unwrap();
    let (name, mut best) = (objective.prices()[0].name, None);
    let (mut solver, digits) =
        (crate::engines::cdcl::Solver::new(Options::default()), lowered.lowering.digits(name));
    solver.add_cnf(&lowered.problem.cnf, control).unwrap();
    while let Outcome::Sat(model) = solver.solve(&[], control).unwrap() {
        let value = lowered.model(&model).number(name);
        best = Some(best.unwrap_or(value).min(value));
        solver
            .add_clause(&Vec::from_iter(
                digits.iter().map(|&x| if model.holds(x) { -x } else { x }),
            ))
            .unwrap();
    }
    best
}

fn value((problem, objectives): &(Problem, [Objective; 1]), options: Options) -> Option<i64> {
    let best = optimum(problem, objectives, options);
    assert!(best.is_optimal || matches!(best.outcome, Outcome::Unsat(_)));
    best.values.first().map(|value| value.try_into().unwrap())
}

#[test]
fn schedules_and_tours_have_the_optima_of_their_clauses() {
    for seed in seeds(60) {
        let (mut rng, wanted) = (Rng::with_seed(seed), optimum_in_clauses(&schedule(seed, 1)));
        for (variant, unit) in (0..).zip([1, 1, 1000, 1_000_003]) {
            let found = value(&schedule(seed, unit), options(seed + variant, &mut rng));
            assert_eq!(found, wanted.map(|value| value * unit), "seed {seed}");
        }
        assert_eq!(
            value(&tour(seed), options(seed, &mut rng)),
            optimum_in_clauses(&tour(seed)),
            "seed {seed}"
        );
    }
}

#[test]
fn programs_have_the_optima_of_their_clauses() {
    for seed in seeds(40) {
        let options = options(seed, &mut Rng::with_seed(seed));
        let relaxed =
            Options { integer_relaxation: true, relax_share: 1000, cores: false, ..options };
        assert_eq!(
            value(&program(seed), relaxed),
            optimum_in_clauses(&program(seed)),
            "seed {seed}"
        );
    }
}

#[test]
fn threads_find_the_same_optima() {
    for (seed, unit) in seeds(12).zip([1, 1000].into_iter().cycle()) {
        let (case, options) = (schedule(seed, unit), Options::default().scale_down(100));
        assert_eq!(value(&case, Options { threads: 3, ..options.clone() }), value(&case, options));
    }
}

/// x + y < z and z + w < x.
fn cycle(domain: &Domain) -> Problem {
    let mut builder = Builder::default();
    let [x, y, z, w] = [(); 4].map(|()| builder.integer(domain.clone()));
    builder.require(Relation::AtMost(vec![(1, x), (1, y), (-1, z)], -1));
    builder.require(Relation::AtMost(vec![(1, z), (1, w), (-1, x)], -1));
    problem(0, builder.arithmetic)
}

#[test]
fn every_technique_succeeds() {
    assert_all_succeed(Options::INTEGER_TECHNIQUES, 30, |seed, options| {
        value(&schedule(seed, 1000), options.clone());
        value(&program(seed), options.clone().scale_down(100));
        value(&tour(seed), Options { cores: false, ..options.clone().scale_down(100) });
        assert!(matches!(
            decide(&cycle(&Domain::range(0, 1i64 << 50)), &[], options),
            Outcome::Unsat(_)
        ));
    });
}

#[test]
fn wide_domains_cost_their_bits() {
    let mut builder = Builder::default();
    let [x, y] = [(); 2].map(|()| builder.integer(Domain::range(-1_000_000_000, 1_000_000_000)));
    let (square, modulus) =
        (builder.define(Expression::Product(x, x)), builder.constant(1_000_003));
    let rest = builder.define(Expression::Remainder(y, modulus, Rounding::Down));
    builder.require(Relation::Equal(vec![(1, square)], 987_654_321 * 987_654_321));
    builder.require(Relation::Equal(vec![(1, rest)], 77));
    builder.require(Relation::AtMost(vec![(1, y), (-1, x)], 0));
    let problem = problem(0, builder.arithmetic);
    assert!(decide(&problem, &[], Options::default()).model().is_some());
    let lowered = Lowered::new(
        &problem,
        &[],
        0,
        Style::Clauses,
        &Options::default(),
        &mut Control::unlimited(),
    );
    assert!(lowered.unwrap().problem.cnf.len() < 50_000);
}

#[test]
fn bounds_are_inferred_or_the_problem_is_refused() {
    let run = |problem: &Problem| {
        let (control, stats) = (&mut Control::unlimited(), &mut Default::default());
        crate::portfolio::solve(
            problem,
            &[],
            crate::portfolio::Method::Auto,
            Options::default(),
            None,
            control,
            stats,
        )
    };
    assert!(matches!(
        run(&cycle(&Domain::all())),
        Err(SolveError::Number(BadNumber::Unbounded(0)))
    ));
    let mut builder = Builder::default();
    let [x, y] = [(); 2].map(|()| builder.integer(Domain::range(0, i64::MAX)));
    builder.require(Relation::Equal(vec![(3, x), (5, y)], 7));
    assert!(matches!(run(&problem(0, builder.arithmetic.clone())), Ok(Outcome::Unsat(_))));
    let large = builder.integer(Domain::range(0, 1i64 << 31));
    assert_eq!(
        builder.arithmetic.define(Expression::Product(large, large)),
        Err(BadNumber::TooLarge)
    );
}
