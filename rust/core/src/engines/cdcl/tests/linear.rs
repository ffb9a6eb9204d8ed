use fastrand::Rng;

use crate::base::{Control, Options};
use crate::engines::cdcl::Solver;
use crate::problem::{BigInt, Constraint, Model, Outcome};
use crate::testing::{assignments, random_literal};

/// Terms as they are written, with the bound that they must reach and a condition.
struct Written(Vec<(BigInt, i32)>, BigInt, Option<i32>);

impl Written {
    fn random(rng: &mut Rng, num_vars: u32) -> Self {
        let (range, shift) =
            (rng.choice([1, 1, 3, 40]).unwrap(), rng.choice([0, 0, 0, 58, 90]).unwrap());
        let weight = |rng: &mut Rng| match range {
            1 => BigInt::from(1),
            _ => (BigInt::from(rng.i32(-range..=range)) << shift) + rng.i32(0..2),
        };
        let size = rng.u32(..=num_vars.min(30) + 2);
        let terms: Vec<_> =
            (0..size).map(|_| (weight(rng), random_literal(rng, num_vars))).collect();
        let [low, high] = [true, false].map(|is_low| {
            terms.iter().map(|t| &t.0).filter(|w| (**w < 0.into()) == is_low).sum::<BigInt>()
        });
        let bound = &low + (high - &low) * rng.i32(20..75) / 100;
        Self(terms, bound, (rng.u32(..4) == 0).then(|| random_literal(rng, num_vars)))
    }

    fn holds(&self, model: &Model) -> bool {
        let sum: BigInt =
            self.0.iter().filter(|term| model.holds(term.1)).map(|term| &term.0).sum();
        sum >= self.1 || self.2.is_some_and(|condition| !model.holds(condition))
    }

    fn normal(&self) -> Constraint {
        let constraint = Constraint::at_least(self.0.clone(), self.1.clone());
        self.2.into_iter().fold(constraint, Constraint::when)
    }
}

#[test]
fn normal_forms_and_encodings_keep_every_model_and_no_more() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (written, mut solver) = (Written::random(rng, 7), Solver::new(Options::default()));
        let constraint = written.normal();
        solver.add_constraint(&constraint).unwrap();
        for model in assignments(7) {
            let outcome =
                solver.solve(&Vec::from_iter(model.literals()), &mut Control::unlimited());
            assert_eq!(constraint.holds(&model), written.holds(&model), "seed {seed}");
            assert_eq!(
                matches!(outcome, Ok(Outcome::Sat(_))),
                written.holds(&model),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_ladder_allows_one_literal() {
    let mut solver = Solver::new(Options::default());
    solver.add_constraint(&Constraint::at_most((1..=14).map(|var| (1, var)), 1)).unwrap();
    for (a, b) in (1..=14).flat_map(|a| (1..=14).map(move |b| (a, b))) {
        let outcome = solver.solve(&[a, b], &mut Control::unlimited());
        assert_eq!(matches!(outcome, Ok(Outcome::Sat(_))), a == b);
    }
}

/// Adders are a plain circuit, which the test above has checked.
#[test]
fn native_propagation_agrees_with_adders_under_any_calls() {
    let (mut models, mut cores) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (size, control) = (rng.u32(5..22), &mut Control::unlimited());
        let (scale, threads) =
            (rng.choice([1, 5000, 1_000_000]).unwrap(), rng.choice([1, 1, 1, 2]).unwrap());
        let mut native =
            Solver::new(Options { threads, seed, ..Options::default() }.scale_down(scale));
        let (mut circuit, mut all) = (Solver::new(Options::with_all(false)), Vec::new());
        for _ in 0..14 {
            let written = match rng.bool() {
                true => Written::random(rng, size),
                false => Written(
                    (0..3).map(|_| (1.into(), random_literal(rng, size))).collect(),
                    1.into(),
                    None,
                ),
            };
            let constraint = written.normal();
            if written.0.len() == 3 {
                native.add_constraint(&constraint).unwrap();
            } else if native.add_native(&constraint).is_none() {
                continue;
            }
            if *constraint.bound() != BigInt::ZERO {
                let digits = crate::encode::adders::binary_sum(constraint.terms(), &mut circuit);
                crate::encode::adders::require_at_least(&digits, constraint.bound(), &mut circuit);
            }
            all.push(written);
            let assumed: Vec<i32> =
                (0..rng.usize(..4)).map(|_| random_literal(rng, size)).collect();
            if rng.u32(..4) == 0 {
                let (is_consistent, mut implied) = native.propagate(&assumed, true).unwrap();
                implied.retain(|literal| literal.unsigned_abs() <= size);
                let doubted = rng.choice(&implied).filter(|_| is_consistent).map(|lit| -lit);
                if doubted.is_some() || !is_consistent {
                    let outcome = circuit.solve(&[&assumed, doubted.as_slice()].concat(), control);
                    assert!(matches!(outcome, Ok(Outcome::Unsat(_))), "seed {seed}");
                }
            }
            match native.solve(&assumed, control).unwrap() {
                Outcome::Sat(model) => {
                    assert!(all.iter().all(|written| written.holds(&model)), "seed {seed}");
                    assert!(assumed.iter().all(|&literal| model.holds(literal)), "seed {seed}");
                    models += 1;
                }
                Outcome::Unsat(core) => {
                    assert!(
                        matches!(circuit.solve(&core, control), Ok(Outcome::Unsat(_))),
                        "{seed}"
                    );
                    cores += 1;
                }
                Outcome::Unknown => unreachable!("there is no limit"),
            }
        }
    }
    assert!(models > 500 && cores > 500, "{models} models, {cores} cores");
}

#[test]
fn tightening_walks_down_to_the_least_weight() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(Options::default().scale_down(1_000_000));
        let cover: Vec<_> = (0..20).map(|_| [(); 3].map(|()| rng.i32(1..=10))).collect();
        cover.iter().for_each(|clause| solver.add_clause(clause).unwrap());
        let terms: Vec<(i64, i32)> = (1..=10).map(|var| (30 - 2 * i64::from(var), -var)).collect();
        let saved =
            |model: &Model| terms.iter().filter(|t| model.holds(t.1)).map(|t| t.0).sum::<i64>();
        let (handle, mut bound) = (solver.add_terms(&terms, 0), 0);
        while let Ok(Outcome::Sat(model)) = solver.solve(&[], &mut Control::unlimited()) {
            assert!(saved(&model) >= bound, "seed {seed}");
            solver.tighten(handle, saved(&model) + 1 - bound);
            bound = saved(&model) + 1;
        }
        let covers = |model: &Model| cover.iter().all(|c| c.iter().any(|&lit| model.holds(lit)));
        assert_eq!(assignments(10).filter(covers).map(|m| saved(&m)).max(), Some(bound - 1));
    }
}
