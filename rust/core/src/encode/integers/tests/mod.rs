//! Every encoding and every propagator, against brute force and against each other.

mod random;
mod structured;

use std::collections::BTreeSet;

use fastrand::Rng;
use random::{Vocabulary, options};

use super::{Lowered, Style};
use crate::base::{Control, Options, Stats};
use crate::engines::cdcl::Solver;
use crate::portfolio::{Method, solve};
use crate::problem::arithmetic::{Arithmetic, TRUE};
use crate::problem::{BigInt, Cnf, Model, Objective, Outcome, Problem};
use crate::scopes::ScopedSolver;
use crate::tasks::optimize::{Improvement, Optimum, Request, minimize};
use crate::testing::{random_literal, seeds};

fn problem(num_vars: u32, arithmetic: Arithmetic) -> Problem {
    let mut cnf = Cnf::new();
    cnf.declare_vars(num_vars).unwrap();
    Problem { arithmetic: vec![arithmetic.into()], ..cnf.into() }
}

fn decide(problem: &Problem, assumptions: &[i32], options: Options) -> Outcome {
    let (mut control, mut stats) = (Control::unlimited(), Stats::default());
    solve(problem, assumptions, Method::Auto, options, None, &mut control, &mut stats).unwrap()
}

fn optimum(problem: &Problem, objectives: &[Objective], options: Options) -> Optimum {
    let ignore = &mut |_: Improvement| {};
    let request = Request::new(objectives, ignore);
    minimize(problem, request, options, &mut Control::unlimited(), &mut Stats::default()).unwrap()
}

fn least(models: &[Model], objectives: &[Objective]) -> Vec<BigInt> {
    let costs = |model| Vec::from_iter(objectives.iter().map(|objective| objective.cost(model)));
    models.iter().map(costs).min().unwrap_or_default()
}

/// A random problem, with its models.
fn case(seed: u64) -> (Rng, Vocabulary, Problem, Vec<Model>) {
    let mut rng = Rng::with_seed(seed);
    let vocabulary = Vocabulary::random(&mut rng);
    let problem =
        problem(vocabulary.num_vars, vocabulary.arithmetic(rng.u32(1..4), TRUE, &mut rng));
    let models =
        vocabulary.assignments().into_iter().filter(|model| problem.holds(model)).collect();
    (rng, vocabulary, problem, models)
}

#[test]
fn answers_and_optima_agree_with_brute_force() {
    let mut satisfiable = 0;
    for seed in seeds(4000) {
        let (mut rng, vocabulary, problem, models) = case(seed);
        let assumed = random_literal(&mut rng, vocabulary.num_vars);
        let found = decide(&problem, &[assumed], options(seed, &mut rng));
        assert_eq!(
            found.model().is_some(),
            models.iter().any(|model| model.holds(assumed)),
            "seed {seed}"
        );
        let objectives = Vec::from_iter((0..rng.u32(1..3)).map(|_| vocabulary.objective(&mut rng)));
        let best = optimum(&problem, &objectives, options(seed, &mut rng));
        assert_eq!(best.values, least(&models, &objectives), "seed {seed}");
        assert_eq!(best.is_optimal, !models.is_empty(), "seed {seed}");
        satisfiable += u64::from(best.is_optimal);
    }
    assert!(satisfiable > seeds(4000).end / 3);
}

#[test]
fn clauses_have_one_model_for_each_of_the_problem() {
    for seed in seeds(1500) {
        let (mut rng, _, problem, models) = case(seed);
        let (options, control) = (options(seed, &mut rng), &mut Control::unlimited());
        let lowered =
            Lowered::new(&problem, &[], problem.cnf.num_vars(), Style::Clauses, &options, control)
                .unwrap();
        assert!(lowered.problem.is_clausal());
        let (mut solver, mut seen) = (Solver::new(Options::default()), BTreeSet::new());
        solver.add_cnf(&lowered.problem.cnf, control).unwrap();
        // Where there are too many to list, those with the first integer at one value must do.
        let first = models
            .get(rng.usize(..models.len().max(1)))
            .filter(|_| models.len() > 100)
            .map(|x| x.number(0));
        let digits = lowered.lowering.digits(0);
        while let Outcome::Sat(model) = solver.solve(&[], control).unwrap() {
            let original = lowered.model(&model);
            assert!(problem.holds(&original), "seed {seed}");
            if first.is_some_and(|value| value != original.number(0)) {
                solver
                    .add_clause(&Vec::from_iter(
                        digits.iter().map(|&x| if model.holds(x) { -x } else { x }),
                    ))
                    .unwrap();
                continue;
            }
            assert!(
                seen.insert((Vec::from_iter(original.literals()), original.numbers)),
                "seed {seed}"
            );
            solver.add_clause(&Vec::from_iter(model.literals().map(|literal| -literal))).unwrap();
        }
        let wanted =
            models.iter().filter(|model| first.is_none_or(|value| value == model.number(0)));
        assert_eq!(seen.len(), wanted.count(), "seed {seed}");
    }
}

#[test]
fn scopes_agree_with_brute_force() {
    for seed in seeds(600) {
        let (mut rng, control) = (Rng::with_seed(seed), &mut Control::unlimited());
        let vocabulary = Vocabulary::random(&mut rng);
        let mut solver = ScopedSolver::new(options(seed, &mut rng), None);
        solver.state_vars(vocabulary.num_vars).unwrap();
        let mut levels = vec![(TRUE, vocabulary.assignments())];
        for _ in 0..12 {
            match rng.u32(..8) {
                0 | 1 => levels.push((solver.push().unwrap(), levels[levels.len() - 1].1.clone())),
                2 | 3 if levels.len() > 1 => (_, _) = (solver.pop(), levels.pop()),
                4 => solver.collect(control).unwrap(),
                5 => solver = solver.fork().unwrap(),
                _ => {}
            }
            let (guard, models) = levels.last_mut().unwrap();
            let part = vocabulary.arithmetic(
                u32::from(*guard != TRUE || rng.u32(..4) == 0),
                *guard,
                &mut rng,
            );
            let asserted = part.renamed(|literal| if literal == *guard { TRUE } else { literal });
            models.retain(|model| asserted.holds(model));
            solver.add_arithmetic(part).unwrap();
            let assumed = random_literal(&mut rng, vocabulary.num_vars);
            let found = solver.solve(&[assumed], control).unwrap();
            assert_eq!(
                found.model().is_some(),
                models.iter().any(|model| model.holds(assumed)),
                "seed {seed}"
            );
            if rng.u32(..4) == 0 {
                let objectives = &[vocabulary.objective(&mut rng)];
                let ignore = &mut |_: Improvement| {};
                let request = Request::new(objectives, ignore);
                assert_eq!(
                    solver.minimize(request, &[], None, control).unwrap().values,
                    least(models, objectives),
                    "seed {seed}"
                );
            }
        }
    }
}
