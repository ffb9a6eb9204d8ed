//! Random problems against brute force.

use fastrand::Rng;

use super::*;
use crate::problem::{Cnf, Constraint};
use crate::scopes::ScopedSolver;
use crate::testing::{assert_all_succeed, assignments, random_literal, seeds, with_random_numbers};

const PROVERS: [&str; 4] = ["cores", "descent", "branch", "planes"];
const SEEKERS: [&str; 2] = ["polish", "flips"];
/// They need a model from another, or a problem of some shape.
const HELPERS: [&str; 3] = ["neighbourhoods", "decide", "semidefinite"];

fn random_clause(rng: &mut Rng, num_vars: u32, size: usize) -> Vec<i32> {
    (0..size).map(|_| random_literal(rng, num_vars)).collect()
}

/// Weights are equal, small, spread or of hundreds of bits; some are zero, and clauses repeat.
fn random_objective(rng: &mut Rng, num_vars: u32) -> Objective {
    let (style, longest, is_packing) = (rng.u32(..16), rng.usize(1..=3), rng.u32(..3) == 0);
    let mut objective = Objective::default();
    objective.constant = rng.i32(-5..5).into();
    for index in 0..if is_packing { num_vars } else { rng.u32(..=4 * num_vars) } {
        let weight = match style {
            0..5 => BigInt::from(3),
            5..10 => rng.u32(..6).into(),
            10..13 => rng.u32(..1000).into(),
            13 => (BigInt::from(rng.u32(1..4)) << rng.u32(..100)) + rng.u32(..2),
            14 => (BigInt::from(1) << 63) - rng.u32(..4),
            _ => (BigInt::from(rng.u32(..3)) << 124) + rng.u32(..4),
        };
        let size = if rng.u32(..40) == 0 { 0 } else { rng.usize(longest.div_ceil(2)..=longest) };
        match rng.u32(..10) {
            _ if is_packing => objective.add_soft(weight, &[index as i32 + 1]),
            0 => objective.add_term(-weight, random_literal(rng, num_vars)),
            _ => objective.add_soft(weight, &random_clause(rng, num_vars, size)),
        }
    }
    objective
}

fn random_constraint(rng: &mut Rng, num_vars: u32) -> Constraint {
    let (heaviest, size) = ([1, 9, 1000][rng.usize(..3)], rng.usize(1..=12));
    let terms: Vec<_> =
        (0..size).map(|_| (rng.i64(1..=heaviest), random_literal(rng, num_vars))).collect();
    let total: i64 = terms.iter().map(|term| term.0).sum();
    Constraint::at_least(terms, rng.i64(0..=total * 2 / 3))
}

#[derive(Default)]
struct Case {
    problem: Problem,
    objectives: Vec<Objective>,
    assumptions: Vec<i32>,
    hint: Vec<i32>,
    gap: f64,
}

/// Each clash must cost what it says in all `models`, and no weight may be spent twice.
fn check_clashes(clashes: &[Clash], objective: &Objective, models: &[&Model]) {
    let softs: Vec<_> = objective.soft().collect();
    let paid = |members: &[usize], model: &Model| -> BigInt {
        let members = members.iter().map(|&member| softs[member]);
        members.filter(|soft| !model.satisfies(soft.1)).map(|soft| soft.0).sum()
    };
    let (mut all, mut total) = (Vec::new(), BigInt::ZERO);
    for clash in clashes {
        all.extend(&clash.members);
        all.sort_unstable();
        all.dedup();
        total += &clash.cost;
        assert!(models.iter().all(|model| paid(&clash.members, model) >= clash.cost), "{clash:?}");
    }
    assert!(models.iter().all(|model| paid(&all, model) >= total));
}

impl Case {
    fn random(rng: &mut Rng, num_vars: u32) -> Self {
        let mut cnf = Cnf::new();
        cnf.declare_vars(num_vars - rng.u32(..2)).unwrap();
        let is_graph = rng.u32(..3) == 0;
        for _ in 0..rng.u32(..=3 * num_vars) * rng.u32(..5).min(1) {
            let size = if is_graph { 2 } else { rng.usize(2..=4) };
            let mut clause = random_clause(rng, num_vars, size);
            clause.iter_mut().filter(|_| is_graph).for_each(|literal| *literal = -literal.abs());
            cnf.push(&clause).unwrap();
        }
        let constraints =
            (0..rng.u32(..6).saturating_sub(2)).map(|_| random_constraint(rng, num_vars));
        let constraints: Vec<_> = constraints.collect();
        if !constraints.is_empty() {
            cnf.declare_vars(num_vars).unwrap();
        }
        let (ranks, assumed) =
            ([0, 1, 1, 1, 1, 1, 2, 3][rng.usize(..8)], rng.usize(..8).saturating_sub(4));
        Self {
            problem: Problem {
                cnf: cnf.into(),
                constraints: constraints.into(),
                ..Problem::default()
            },
            objectives: (0..ranks).map(|_| random_objective(rng, num_vars)).collect(),
            assumptions: random_clause(rng, num_vars, assumed),
            ..Self::default()
        }
    }

    fn of(clauses: Vec<Vec<i32>>, objective: Objective, num_vars: u32) -> Self {
        let mut cnf = Cnf::from_clauses(clauses).unwrap();
        cnf.declare_vars(num_vars).unwrap();
        Self { problem: cnf.into(), objectives: vec![objective], ..Self::default() }
    }

    /// Soft clauses of at most two literals, and prices on gates of two inputs.
    fn quadratic(rng: &mut Rng, num_vars: u32) -> Self {
        let (mut clauses, mut objective) = (Vec::new(), Objective::default());
        let (inputs, heaviest) = (rng.u32(num_vars.div_ceil(2)..=num_vars), 1u64 << rng.u32(..40));
        let is_cut = rng.u32(..3) == 0;
        for _ in 0..rng.u32(..8 * num_vars) {
            let size = rng.usize(1..8).min(2);
            let (clause, weight) = (random_clause(rng, inputs, size), rng.u64(1..=heaviest));
            objective.add_soft(weight.into(), &clause);
            if is_cut {
                objective.add_soft(weight.into(), &Vec::from_iter(clause.iter().map(|x| -x)));
            }
        }
        for gate in inputs as i32 + 1..=num_vars as i32 {
            let [a, b] = [(); 2].map(|()| random_literal(rng, inputs));
            for row in [[a, b], [a, -b], [-a, b], [-a, -b]] {
                clauses.extend(
                    rng.choice([Some(gate), Some(-gate), None])
                        .unwrap()
                        .map(|x| [&row[..], &[x]].concat()),
                );
            }
            objective.add_term(rng.u64(1..=heaviest).into(), rng.choice([gate, -gate]).unwrap());
        }
        Self::of(clauses, objective, num_vars)
    }

    /// The cheapest choice of three colours for a graph. Each node has three variables more.
    fn colouring(rng: &mut Rng, nodes: i32) -> Self {
        let (mut clauses, mut objective) = (Vec::new(), Objective::default());
        for node in 1..=nodes {
            clauses.push(Vec::from_iter((1..=3).map(|colour| 3 * node + colour)));
            clauses.extend((1..=3).map(|colour| vec![-(3 * node + colour), colour]));
            for other in (1..node).filter(|_| rng.bool()) {
                clauses.extend(
                    (1..=3).map(|colour| vec![-(3 * node + colour), -(3 * other + colour)]),
                );
            }
        }
        (1..=3).for_each(|colour| {
            objective.add_term(rng.choice([2, 2, 2, 3]).unwrap().into(), colour)
        });
        Self::of(clauses, objective, 3 * nodes as u32 + 3)
    }

    fn run(
        &self,
        options: Options,
        explain: bool,
        control: &mut Control,
    ) -> (Optimum, Vec<Vec<BigInt>>, Stats) {
        let (mut bounds, mut last, mut stats) = (Vec::new(), None, Stats::default());
        let caller = std::thread::current().id();
        let on_improvement = &mut |news: Improvement| {
            assert_eq!(std::thread::current().id(), caller);
            bounds.push(news.bounds.to_vec());
            if let Some(model) = news.model {
                assert!(self.problem.holds(model) && self.values(model) == news.values);
                assert!(last.replace(news.values.to_vec()).is_none_or(|last| *news.values < *last));
            }
        };
        let Self { objectives, assumptions, hint, gap, .. } = self;
        let request = Request { objectives, hint, gap: *gap, assumptions, explain, on_improvement };
        let optimum = minimize(&self.problem, request, options, control, &mut stats).unwrap();
        assert_eq!(last.unwrap_or_default(), optimum.values);
        (optimum, bounds, stats)
    }

    fn values(&self, model: &Model) -> Vec<BigInt> {
        self.objectives.iter().map(|objective| objective.cost(model)).collect()
    }

    /// Checks all that a run says, and returns it with whether its answer is the best.
    fn check(
        &self,
        num_vars: u32,
        options: Options,
        explain: bool,
        control: &mut Control,
    ) -> (Optimum, bool) {
        let (optimum, announced, _) = self.run(options, explain, control);
        let is_best = self.verify(num_vars, &optimum, &announced);
        (optimum, is_best)
    }

    fn verify(&self, num_vars: u32, optimum: &Optimum, announced: &[Vec<BigInt>]) -> bool {
        let allows = |model: &Model, assumed: &[i32]| {
            self.problem.holds(model) && assumed.iter().all(|&l| model.holds(l))
        };
        let models = assignments(num_vars).filter(|model| allows(model, &self.assumptions));
        let models: Vec<_> = models.map(|model| (self.values(&model), model)).collect();
        let best = models.iter().map(|model| &model.0).min();
        match &optimum.outcome {
            Outcome::Sat(model) => {
                assert!(allows(model, &self.assumptions) && self.values(model) == optimum.values)
            }
            Outcome::Unsat(core) => {
                assert!(core.iter().all(|literal| self.assumptions.contains(literal)));
                assert!(!assignments(num_vars).any(|model| allows(&model, core)));
            }
            Outcome::Unknown => assert!(!optimum.is_optimal),
        }
        let Some(best) = best else { return true };
        for bounds in announced.iter().chain([&optimum.bounds]) {
            assert!(
                bounds.iter().zip(best).all(|(bound, value)| bound <= value),
                "{bounds:?} {best:?}"
            );
        }
        assert!(!optimum.is_optimal || optimum.values == *best && optimum.bounds == *best);
        for (rank, clashes) in optimum.clashes.iter().enumerate() {
            let tied = models.iter().filter(|model| model.0[..rank] == best[..rank]);
            check_clashes(
                clashes,
                &self.objectives[rank],
                &Vec::from_iter(tied.map(|model| &model.1)),
            );
            assert!(self.explained(optimum, rank) <= optimum.bounds[rank]);
        }
        matches!(optimum.outcome, Outcome::Sat(_)) && optimum.values == *best
    }

    fn explained(&self, optimum: &Optimum, rank: usize) -> BigInt {
        optimum.clashes[rank].iter().map(|clash| &clash.cost).sum::<BigInt>()
            + &self.objectives[rank].constant
    }
}

fn is_decided(optimum: &Optimum) -> bool {
    optimum.is_optimal || matches!(optimum.outcome, Outcome::Unsat(_))
}

/// With these strategies, and most of the other techniques.
fn random_options(rng: &mut Rng, strategies: &[&str]) -> Options {
    let scale = [1, 30, 1000, 1000][rng.usize(..4)];
    scaled_options(rng, strategies, scale)
}

fn scaled_options(rng: &mut Rng, strategies: &[&str], scale: u64) -> Options {
    let mut options = Options { seed: rng.u64(..3), ..Options::default() }.scale_down(scale);
    for name in Options::OPTIMISER_TECHNIQUES {
        let is_strategy = [&PROVERS[..], &SEEKERS, &HELPERS].concat().contains(name);
        let is_on = if is_strategy { strategies.contains(name) } else { rng.u32(..5) > 0 };
        options.set(name, is_on.into()).unwrap();
    }
    options
}

fn for_each_case(count: u64, salt: u64, mut test: impl FnMut(&Case, u32, &mut Rng)) {
    for seed in seeds(count) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed << 8 | salt);
        let num_vars = rng.u32(1..=9);
        test(&Case::random(rng, num_vars), num_vars, rng);
    }
}

#[test]
fn each_complete_strategy_finds_the_optimum_alone() {
    for (salt, name) in (0..).zip(PROVERS) {
        for_each_case(500, 10 + salt, |case, num_vars, rng| {
            let options = random_options(rng, &[name]);
            let (optimum, _) =
                case.check(num_vars, options, rng.u32(..4) == 0, &mut Control::unlimited());
            assert!(is_decided(&optimum), "{name}");
        });
    }
}

#[test]
fn the_other_strategies_mostly_reach_the_optimum_alone() {
    for name in SEEKERS {
        let (mut cases, mut hits) = (0, 0);
        for_each_case(300, 3, |case, num_vars, rng| {
            let options = scaled_options(rng, &[name], 50);
            let (_, is_best) = case.check(num_vars, options, false, &mut Control::unlimited());
            if case.objectives.len() == 1 {
                (cases, hits) = (cases + 1, hits + u32::from(is_best));
            }
        });
        assert!(hits * 10 > cases * 9, "{name}: {hits} of {cases}");
    }
}

#[test]
fn strategies_work_together_and_on_threads() {
    for_each_case(800, 4, |case, num_vars, rng| {
        let mut strategies = [&PROVERS[..], &SEEKERS, &HELPERS].concat();
        strategies.retain(|_| rng.u32(..4) > 0);
        strategies.push(PROVERS[rng.usize(..PROVERS.len())]);
        let threads = [1, 1, 1, 1, 1, 2, 3, 7][rng.usize(..8)];
        let options = Options { threads, ..random_options(rng, &strategies) };
        let (optimum, _) = case.check(num_vars, options, rng.bool(), &mut Control::unlimited());
        assert!(is_decided(&optimum));
    });
}

#[test]
fn vectors_alone_find_and_prove_the_optimum_of_a_quadratic_cost() {
    for seed in seeds(600) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let num_vars = rng.u32(1..=10);
        let options =
            Options { patience: u64::MAX, reduce: false, ..random_options(rng, &["semidefinite"]) };
        let case = Case::quadratic(rng, num_vars);
        assert!(case.check(num_vars, options, false, &mut Control::unlimited()).0.is_optimal);
    }
}

#[test]
fn ordering_interchangeable_costs_keeps_an_optimum() {
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let (case, options) = (Case::colouring(rng, 3), scaled_options(rng, &["decide"], 30));
        let (optimum, is_best) = case.check(12, options, false, &mut Control::unlimited());
        assert!(is_best || !optimum.is_optimal, "seed {seed}");
    }
}

#[test]
fn hints_and_gaps_are_kept_to() {
    for_each_case(500, 8, |case, num_vars, rng| {
        let start = assignments(num_vars).nth(rng.usize(..1 << num_vars)).unwrap();
        let case = Case {
            problem: case.problem.clone(),
            objectives: case.objectives.iter().take(1).cloned().collect(),
            hint: start.literals().collect(),
            gap: rng.choice([0.0, 0.25]).unwrap(),
            ..Case::default()
        };
        let options = random_options(rng, &[&PROVERS[..], &SEEKERS, &HELPERS].concat());
        let (optimum, _) = case.check(num_vars, options, false, &mut Control::unlimited());
        assert!(!case.problem.holds(&start) || optimum.values <= case.values(&start));
        assert!(case.gap > 0.0 || is_decided(&optimum));
        for (value, bound) in optimum.values.iter().zip(&optimum.bounds) {
            assert!(4u8 * (value - bound).magnitude() <= *bound.magnitude());
        }
    });
}

#[test]
fn bounds_hold_wherever_the_search_stops() {
    let mut stopped = 0;
    for_each_case(600, 5, |case, num_vars, rng| {
        let mut strategies = [&PROVERS[..], &SEEKERS, &HELPERS].concat();
        strategies.retain(|_| rng.u32(..3) > 0);
        let mut control = Control::unlimited();
        match rng.u32(..8) {
            0 => control.deadline = Some(std::time::Instant::now()),
            1 | 2 => control.conflicts = Some(rng.u64(..4)),
            _ => control.propagations = Some(rng.u64(..150)),
        }
        let (optimum, _) =
            case.check(num_vars, random_options(rng, &strategies), rng.bool(), &mut control);
        stopped += u32::from(!is_decided(&optimum));
    });
    assert!(stopped > 100, "{stopped}");
}

#[test]
fn clashes_add_up_to_the_optimum_whoever_proves_it() {
    for_each_case(300, 6, |case, num_vars, rng| {
        let options = random_options(rng, &[&PROVERS[..], &SEEKERS].concat());
        let (optimum, _) = case.check(num_vars, options, true, &mut Control::unlimited());
        for (rank, value) in optimum.values.iter().enumerate() {
            if case.objectives[rank].soft().all(|soft| soft.0.bits() < 110) {
                assert_eq!(case.explained(&optimum, rank), *value);
            }
        }
    });
}

/// Too large for brute force, but large enough for learning, restarts and simplification.
#[test]
fn strategies_agree_on_larger_problems() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, 18);
        let answers = PROVERS.map(|name| {
            let (optimum, ..) =
                case.run(random_options(rng, &[name, "flips"]), false, &mut Control::unlimited());
            assert!(is_decided(&optimum));
            optimum.values
        });
        assert!(answers.iter().all(|values| *values == answers[0]), "seed {seed}: {answers:?}");
    }
}

/// Otherwise the tests above would say nothing about it.
#[test]
fn every_technique_succeeds_on_small_problems() {
    // The tests of the cutting planes and of the relaxation count these.
    let mut names = Options::OPTIMISER_TECHNIQUES.to_vec();
    names.retain(|&name| name != "chains" && !name.ends_with("_cuts"));
    assert_all_succeed(&names, 3000, |seed, mut options| {
        let (rng, mut control) = (&mut Rng::with_seed(seed), Control::unlimited());
        let case = match seed % 7 {
            0 => Case::quadratic(rng, 14),
            1 => Case::colouring(rng, 6),
            _ => Case::random(rng, 14),
        };
        // The other provers would mostly finish before cutting planes get far.
        for name in PROVERS.into_iter().filter(|&name| seed % 5 == 4 && name != "planes") {
            options.set(name, 0).unwrap();
        }
        control.propagations = Some(3000);
        case.run(options.scale_down([1000, 8][seed as usize % 2]), false, &mut control);
    });
}

#[test]
fn no_number_in_its_range_spoils_an_optimum() {
    for_each_case(400, 7, |case, num_vars, rng| {
        let strategies =
            [&PROVERS[..], &SEEKERS, &HELPERS].map(|names| names[rng.usize(..names.len())]);
        let options = with_random_numbers(random_options(rng, &strategies), rng);
        let (optimum, _) = case.check(num_vars, options, rng.bool(), &mut Control::unlimited());
        assert!(is_decided(&optimum));
    });
}

#[test]
fn a_literal_that_is_none_is_an_error() {
    let mut objective = Objective::default();
    objective.add_soft(1.into(), &[0]);
    for (objectives, assumptions) in [(&[objective][..], &[][..]), (&[], &[i32::MIN])] {
        let ignore = &mut |_: Improvement| {};
        let request = Request { assumptions, ..Request::new(objectives, ignore) };
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        let result = minimize(&Problem::default(), request, Options::default(), control, stats);
        assert!(matches!(result, Err(SolveError::Literal(_))));
    }
}

fn ask(solver: &mut ScopedSolver, case: &Case, explain: bool, control: &mut Control) -> Optimum {
    let Case { objectives, assumptions, .. } = case;
    let ignore = &mut |_: Improvement| {};
    let request = Request { assumptions, explain, ..Request::new(objectives, ignore) };
    solver.minimize(request, &[], None, control).unwrap()
}

/// The same soft clauses, but for a few that go or change their weights, and perhaps a new one.
fn altered(objective: &Objective, rng: &mut Rng, num_vars: u32) -> Objective {
    let mut altered = Objective::default();
    for (weight, clause) in objective.soft() {
        match rng.u32(..20) {
            0 => {}
            1 => altered.add_soft(rng.u32(..9).into(), clause),
            _ => altered.add_soft(weight.clone(), clause),
        }
    }
    altered.add_soft(rng.u32(..3).into(), &random_clause(rng, num_vars, 1));
    altered
}

#[test]
fn a_solver_answers_random_sequences_and_keeps_its_models() {
    for_each_case(120, 7, |first, num_vars, rng| {
        let options = random_options(rng, &[&PROVERS[..], &SEEKERS, &HELPERS].concat());
        let mut solver = ScopedSolver::new(options, None);
        let mut scopes = vec![(Vec::<Vec<i32>>::new(), Vec::new())];
        let (mut objectives, mut assumptions) = (first.objectives.clone(), Vec::new());
        // Wishes for variable 1 go through a private one, whose number moves as public ones come.
        let alias = solver.new_private_var();
        solver.equate(1, alias, 0).unwrap();
        for step in 0..12 {
            match rng.u32(..10) {
                0 => {
                    solver.push().unwrap();
                    scopes.push(Default::default());
                }
                1 if scopes.len() > 1 => {
                    solver.pop();
                    scopes.pop();
                }
                2..6 => {
                    for _ in 0..3 {
                        let size = rng.usize(2..4);
                        let clause = random_clause(rng, num_vars, size);
                        solver.add_clause(clause.clone()).unwrap();
                        scopes.last_mut().unwrap().0.push(clause);
                    }
                }
                6 => {
                    let size = rng.usize(..3);
                    assumptions = random_clause(rng, num_vars, size);
                }
                7 => solver.declare_vars(num_vars + step).unwrap(),
                8 if scopes.len() == 1 => {
                    let constraint = random_constraint(rng, num_vars);
                    solver
                        .add_constraint(constraint.clone(), None, &mut Control::unlimited())
                        .unwrap();
                    scopes[0].1.push(constraint);
                }
                _ => {}
            }
            objectives.iter_mut().for_each(|goal| *goal = altered(goal, rng, num_vars));
            let cnf = Cnf::from_clauses(scopes.iter().flat_map(|scope| &scope.0)).unwrap();
            let problem = Problem {
                cnf: cnf.into(),
                constraints: scopes[0].1.clone().into(),
                ..Problem::default()
            };
            let case = Case {
                problem,
                objectives: objectives.clone(),
                assumptions: assumptions.clone(),
                ..Case::default()
            };
            let hide = |goal: &Objective| {
                let mut hidden = Objective::default();
                let rename =
                    |&literal: &i32| if literal.abs() == 1 { literal * alias } else { literal };
                goal.soft().for_each(|(weight, soft)| {
                    hidden.add_soft(weight.clone(), &Vec::from_iter(soft.iter().map(rename)))
                });
                hidden
            };
            let asked = Case {
                objectives: objectives.iter().map(hide).collect(),
                assumptions: assumptions.clone(),
                ..Case::default()
            };
            let mut control = Control::unlimited();
            control.propagations = (rng.u32(..5) == 0).then(|| rng.u64(..60));
            let optimum = ask(&mut solver, &asked, rng.u32(..3) == 0, &mut control);
            assert!(control.propagations.is_some() || is_decided(&optimum));
            case.verify(num_vars, &optimum, &[]);
            let model = assignments(num_vars).nth(rng.usize(..1 << num_vars)).unwrap();
            let outcome =
                solver.solve(&Vec::from_iter(model.literals()), &mut Control::unlimited());
            assert_eq!(matches!(outcome, Ok(Outcome::Sat(_))), case.problem.holds(&model));
        }
    });
}

#[test]
fn asking_again_after_a_small_change_is_cheap() {
    let rng = &mut Rng::with_seed(0);
    let mut solver = ScopedSolver::new(Options::default(), None);
    (0..90)
        .for_each(|_| solver.add_clause(Vec::from_iter((0..3).map(|_| rng.i32(1..=50)))).unwrap());
    let mut ticks_with_price = |price: i32| {
        let mut objective = Objective::default();
        (1..=50).for_each(|var| objective.add_term(if var == 7 { price } else { 2 }.into(), var));
        let case = Case { objectives: vec![objective], ..Case::default() };
        let before = solver.stats().ticks;
        assert!(ask(&mut solver, &case, true, &mut Control::unlimited()).is_optimal);
        solver.stats().ticks - before
    };
    let (first, second) = (ticks_with_price(2), ticks_with_price(3));
    assert!(3 * second < first, "{first} ticks, and then {second}");
}
