use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::*;
use crate::dpll::{Branching, Models};
use crate::testing::{brute_force_models, dense_equations, random_cnf, random_literal};
use crate::{MAX_VARIABLE, Model};

fn count(cnf: &Cnf, over: Option<&[u32]>) -> BigUint {
    count_models(cnf, over, &mut Control::unlimited(), &mut Stats::default()).unwrap()
}

/// Counts without simplifying first, which leaves the search more to get wrong.
fn count_directly(cnf: &Cnf, over: Option<&[u32]>, cache_bytes: usize) -> BigUint {
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    let meter = &mut Meter::new(control, stats);
    let (problem, projection) = Problem::load(cnf, over, meter).unwrap();
    let counter = Counter::new(problem, cache_bytes, meter).unwrap();
    counter.count(meter).unwrap() << projection.num_unused
}

fn bits(model: &Model) -> u64 {
    model.literals().filter(|&literal| literal > 0).map(|var| 1 << (var - 1)).sum()
}

/// Lists all models in small batches, with a stop after every other conflict.
fn list(cnf: &Cnf, over: Option<&[u32]>) -> Vec<Model> {
    let control = &mut Control::unlimited();
    let mut enumerator = Enumerator::new(cnf, over, control).unwrap();
    control.conflicts = Some(2);
    let mut models = Vec::new();
    loop {
        match enumerator.next_batch(7, control) {
            Ok(batch) if batch.is_empty() => return models,
            Ok(batch) => models.extend(batch),
            Err(Stopped) => {}
        }
    }
}

/// Checks every way to count and list against `models`, in full and under a random projection.
fn check(cnf: &Cnf, models: &[u64], rng: &mut Rng) {
    let share = rng.f32();
    let some: Vec<u32> = (1..=cnf.num_vars()).filter(|_| rng.f32() < share).collect();
    for over in [None, Some(&some[..])] {
        let mask = over.map_or(u64::MAX, |over| over.iter().map(|var| 1 << (var - 1)).sum());
        let expected: BTreeSet<u64> = models.iter().map(|model| model & mask).collect();
        let mut listed: Vec<u64> = list(cnf, over).iter().map(bits).collect();
        listed.sort_unstable();
        assert!(listed.iter().eq(&expected), "{cnf:?} {over:?}");
        assert_eq!(count(cnf, over), expected.len().into(), "{cnf:?} {over:?}");
        for cache_bytes in [300, CACHE_BYTES] {
            assert_eq!(count_directly(cnf, over, cache_bytes), expected.len().into());
        }
    }
}

/// Gates over earlier variables, and a few constraints on them.
fn random_circuit(rng: &mut Rng, num_vars: u32) -> Cnf {
    let mut clauses = Vec::new();
    for out in 4..=num_vars as i32 {
        let [a, b, c] = [(); 3].map(|()| random_literal(rng, out as u32 - 1));
        clauses.extend(match rng.u32(..6) {
            0 => vec![vec![-out, a], vec![-out, b], vec![out, -a, -b]],
            1 => vec![vec![-out, a, b], vec![-out, -a, -b], vec![out, -a, b], vec![out, a, -b]],
            2 => vec![vec![-out, -a, b], vec![-out, a, c], vec![out, -a, -b], vec![out, a, -c]],
            3 => vec![vec![-out, a], vec![out, -a]],
            4 => vec![vec![-out, a], vec![-out, b, c]],
            _ => vec![vec![a, b, c]],
        });
    }
    Cnf::from_clauses(clauses).unwrap()
}

fn queens(size: i32) -> Cnf {
    let mut clauses: Vec<Vec<i32>> =
        (0..size).map(|row| (1..=size).map(|column| row * size + column).collect()).collect();
    for (a, b) in (0..size * size).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (rows, columns) = (a / size - b / size, a % size - b % size);
        if rows == 0 || columns == 0 || rows == columns.abs() {
            clauses.push(vec![-a - 1, -b - 1]);
        }
    }
    Cnf::from_clauses(clauses).unwrap()
}

#[test]
fn agrees_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    for round in 0..3000 {
        let generate = if round % 2 == 0 { random_cnf } else { random_circuit };
        let cnf = generate(&mut rng, 1 + round % 13);
        check(&cnf, &brute_force_models(&cnf).map(u64::from).collect::<Vec<_>>(), &mut rng);
    }
}

/// Loosely joined blocks near the threshold: components without models meet learned clauses.
#[test]
fn agrees_with_dpll_on_larger_formulas() {
    let mut rng = Rng::with_seed(2);

    for _ in 0..150 {
        let mut cnf = Cnf::new();
        let (blocks, size) = [(1, 55), (2, 25), (4, 11)][rng.usize(..3)];
        for block in 0..blocks {
            for _ in 0..4 * size + 4 {
                let inner = [(); 3].map(|()| random_literal(&mut rng, size));
                let mut clause = inner.map(|l| l + l.signum() * (5 + block * size as i32)).to_vec();
                clause.extend((rng.u32(..6) == 0).then(|| random_literal(&mut rng, 5)));
                cnf.push(&clause).unwrap();
            }
        }
        let control = &mut Control::unlimited();
        let mut dpll = Models::new(&cnf, Branching::JeroslowWang, control).unwrap();
        let models = std::iter::from_fn(|| dpll.next_model(control).unwrap());
        let models: Vec<u64> = models.take(20_000).map(|model| bits(&model)).collect();
        if models.len() < 20_000 {
            check(&cnf, &models, &mut rng);
        }
    }
}

#[test]
fn queens_have_their_known_numbers() {
    for (size, solutions) in [(3, 0usize), (6, 4), (9, 352)] {
        let cnf = queens(size);
        let models = list(&cnf, None);
        assert!(models.iter().all(|model| model.first_falsified(&cnf).is_none()));
        assert_eq!((models.len(), count(&cnf, None)), (solutions, solutions.into()));
    }
}

#[test]
fn edge_cases() {
    let mut cnf = Cnf::new();
    assert_eq!((count(&cnf, None), list(&cnf, None).len()), (1u8.into(), 1));
    cnf.push(&[3]).unwrap();
    cnf.declare_vars(5).unwrap();
    assert_eq!((count(&cnf, None), list(&cnf, None).len()), (16u8.into(), 16));
    let over = Some(&[9, 3, 9][..]);
    assert_eq!((count(&cnf, over), list(&cnf, over).len()), (2u8.into(), 2));
    cnf.push(&[MAX_VARIABLE as i32]).unwrap();
    assert_eq!(count(&cnf, None).bits(), u64::from(MAX_VARIABLE) - 1);
    cnf.push(&[]).unwrap();
    assert_eq!((count(&cnf, None), list(&cnf, None).len()), (BigUint::ZERO, 0));

    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    assert_eq!(count_models(&cnf, Some(&[0]), control, stats), Err(BadLiteral(0).into()));
    let interrupt = AtomicBool::new(true);
    control.interrupt = Some(&interrupt);
    assert_eq!(count_models(&cnf, None, control, stats), Err(CountError::Stopped));
}

#[test]
fn long_formulas_have_exact_counts() {
    let length = 20_000;
    let chain = Cnf::from_clauses((1..length).map(|var| [-var, var + 1])).unwrap();
    assert_eq!(count(&chain, None), (length as u32 + 1).into());
    let path = Cnf::from_clauses((1..length).map(|var| [var, var + 1])).unwrap();
    let start = (BigUint::from(1u8), BigUint::from(2u8));
    let (fibonacci, _) = (0..length).fold(start, |(a, b), _| (b.clone(), a + b));
    assert_eq!(count(&path, None), fibonacci);
    let clause = Cnf::from_clauses([(1..=length).collect::<Vec<_>>()]).unwrap();
    assert_eq!(count(&clause, None) + 1u8, BigUint::from(1u8) << length);
}

#[test]
fn later_models_cost_no_more_than_early_ones() {
    let cnf = Cnf::from_clauses((1..60).map(|var| [var, var + 1, -(var + 2)])).unwrap();
    let control = &mut Control::unlimited();
    let mut enumerator = Enumerator::new(&cnf, None, control).unwrap();
    let ticks: Vec<u64> = (0..200)
        .map(|_| {
            assert_eq!(enumerator.next_batch(500, control).unwrap().len(), 500);
            enumerator.stats().ticks
        })
        .collect();
    assert!(ticks[199] - ticks[179] < 2 * ticks[19]);
}

#[test]
fn equations_among_clauses() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (count, width) = (rng.u32(2..6), rng.usize(3..5));
        let mut clauses = dense_equations(rng, 7, count, width);
        clauses.extend(
            (0..rng.u32(..4)).map(|size| (0..=size).map(|_| random_literal(rng, 9)).collect()),
        );
        let cnf = Cnf::from_clauses(clauses).unwrap();
        if cnf.num_vars() <= 14 {
            check(&cnf, &Vec::from_iter(brute_force_models(&cnf).map(u64::from)), rng);
        }
    }
}

#[test]
fn dense_equations_are_counted_and_listed_without_conflicts() {
    let cnf = Cnf::from_clauses(dense_equations(&mut Rng::with_seed(1), 100, 60, 3)).unwrap();
    let control = &mut Control::unlimited();
    control.conflicts = Some(10);
    assert_eq!(count_models(&cnf, None, control, &mut Stats::default()), Ok((1u64 << 40).into()));
    let models = Enumerator::new(&cnf, None, control).unwrap().next_batch(5, control).unwrap();
    assert!(!models.is_empty() && models.iter().all(|model| model.first_falsified(&cnf).is_none()));
}
