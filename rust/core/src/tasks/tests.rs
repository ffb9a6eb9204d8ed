//! Counting, listing and sampling share their search, and are checked against the same models.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use num_bigint::BigUint;

use super::TaskError;
use super::count::problem::Problem;
use super::count::*;
use super::enumerate::{Cubes, Enumerator};
use super::sample::sample;
use crate::base::{Control, Meter, Stats, Stopped};
use crate::engines::dpll::{Branching, Models};
use crate::problem::{BadLiteral, BigInt, Cnf, MAX_VARIABLE, Model};
use crate::testing::{brute_force_models, dense_equations, random_cnf, random_literal};

fn count(cnf: &Cnf, over: Option<&[u32]>) -> BigUint {
    weigh_models(Query::new(cnf, over, &[]), &mut Control::unlimited()).unwrap().try_into().unwrap()
}

/// Counts without simplifying first, which leaves the search more to get wrong.
fn count_directly(
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    cache_bytes: usize,
) -> BigInt {
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    let meter = &mut Meter::new(control, stats);
    let (problem, projection) = Problem::load(Query::new(cnf, over, weights), &[], meter).unwrap();
    let room = Room { cache_bytes, graph_bytes: None, hurries: false };
    let mut counter = counter::Counter::new(&problem, room, meter).unwrap();
    assert!(counter.advance(u64::MAX, meter).unwrap());
    counter.finish().total.into_big() << projection.num_unused
}

/// A usual room, and a tiny one in which every stage runs.
fn rooms(graph_bytes: Option<usize>) -> [Room; 2] {
    [(CACHE_BYTES, false), (300, true)].map(|(cache_bytes, hurries)| Room {
        cache_bytes,
        graph_bytes,
        hurries,
    })
}

fn within(room: Room, query: Query) -> Query {
    Query { room: Some(room), ..query }
}

fn weight_of(model: u64, weights: &[Weight]) -> BigInt {
    let of = |weight: &Weight| match model >> (weight.variable - 1) & 1 {
        1 => weight.if_true.clone(),
        _ => weight.if_false.clone(),
    };
    weights.iter().map(of).product()
}

fn check_weights(cnf: &Cnf, over: Option<&[u32]>, models: &BTreeSet<u64>, rng: &mut Rng) {
    let shown = over.map_or_else(|| (1..=cnf.num_vars()).collect(), Vec::from);
    let values: &[i64] =
        [&[1][..], &[1, 1, 1, 2, 3, 1 << 40], &[1, -1], &[1, 1, 2, -1, -2, 0]][rng.usize(..4)];
    let mut value = || BigInt::from(values[rng.usize(..values.len())]);
    let weights = Vec::from_iter(shown.iter().map(|&variable| Weight {
        variable,
        if_true: value(),
        if_false: value(),
    }));
    let weighed = Vec::from_iter(models.iter().map(|&model| (model, weight_of(model, &weights))));
    let sum =
        |mask: u64| weighed.iter().filter(|each| each.0 & mask == mask).map(|each| &each.1).sum();
    let total: BigInt = sum(0);
    assert_eq!(count_directly(cnf, over, &weights, 300), total);
    for room in rooms(None) {
        assert_eq!(
            weigh_models(within(room, Query::new(cnf, over, &weights)), &mut Control::unlimited())
                .unwrap(),
            total
        );
    }
    for room in rooms(Some(GRAPH_BYTES)) {
        let (query, control) =
            (within(room, Query::new(cnf, over, &weights)), &mut Control::unlimited());
        let found = marginals(query, &shown, control).unwrap();
        assert_eq!(found.is_none(), total == BigInt::ZERO);
        if let Some(Marginals { numbers, shares }) = found {
            assert_eq!(shares.len(), shown.len());
            for (var, share) in shown.iter().zip(shares) {
                let [above, below] = share.map(|place| &numbers[place]);
                let is_right =
                    *below != BigInt::ZERO && above * &total == below * sum(1 << (var - 1));
                assert!(is_right, "{cnf:?} {over:?} {weights:?}");
            }
        }
        if values.iter().all(|&value| value > 0) {
            let drawn = sample(query, &shown, (5, 1), control).unwrap();
            assert_eq!(drawn.len(), 5 * usize::from(!models.is_empty()));
            assert!(drawn.iter().all(|model| models.contains(&bits(model))), "{cnf:?} {over:?}");
        }
    }
}

fn check_cubes(cnf: &Cnf, over: Option<&[u32]>, mask: u64, models: &BTreeSet<u64>) {
    let control = &mut Control::unlimited();
    let (mut cubes, mut covered) = (Cubes::new(cnf, over, control).unwrap(), Vec::new());
    let batches = std::iter::from_fn(|| {
        Some(cubes.next_batch(3, control).unwrap()).filter(|b| !b.is_empty())
    });
    for cube in batches.flatten() {
        let bit = |literal: &i32| 1u64 << (literal.abs() - 1);
        let (set, ones): (u64, u64) =
            (cube.iter().map(bit).sum(), cube.iter().filter(|&&l| l > 0).map(bit).sum());
        let free = mask & !set & ((1 << cnf.num_vars()) - 1);
        let subsets = std::iter::successors(Some(free), |bits| Some(bits.checked_sub(1)? & free));
        covered.extend(subsets.take(models.len() + 1).map(|bits| bits | ones));
    }
    covered.sort_unstable();
    assert!(covered.iter().eq(models), "{cnf:?} {over:?}");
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
            assert_eq!(count_directly(cnf, over, &[], cache_bytes), expected.len().into());
        }
        check_cubes(cnf, over, mask, &expected);
        if expected.len() < 1000 {
            check_weights(cnf, over, &expected, rng);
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

    let control = &mut Control::unlimited();
    assert_eq!(weigh_models(Query::new(&cnf, Some(&[0]), &[]), control), Err(BadLiteral(0).into()));
    let interrupt = AtomicBool::new(true);
    control.interrupt = Some(&interrupt);
    assert_eq!(weigh_models(Query::new(&cnf, None, &[]), control), Err(TaskError::Stopped));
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
            enumerator.stats.ticks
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
    assert_eq!(weigh_models(Query::new(&cnf, None, &[]), control), Ok((1u64 << 40).into()));
    let models = Enumerator::new(&cnf, None, control).unwrap().next_batch(5, control).unwrap();
    assert!(!models.is_empty() && models.iter().all(|model| model.first_falsified(&cnf).is_none()));
}

#[test]
fn samples_follow_the_weights() {
    const DRAWS: usize = 3000;
    let (rng, mut total, mut freedom) = (&mut Rng::with_seed(3), 0.0, 0.0);
    for round in 0..60 {
        let cnf = if round % 2 == 0 { random_cnf(rng, 7) } else { random_circuit(rng, 8) };
        let shown: Vec<u32> =
            (1..=cnf.num_vars()).filter(|_| round % 3 == 0 || rng.u32(..3) > 0).collect();
        let mask: u64 = shown.iter().map(|var| 1 << (var - 1)).sum();
        let weigh = |&variable: &u32| Weight {
            variable,
            if_true: rng.u32(2..5).into(),
            if_false: 3.into(),
        };
        let weights: Vec<Weight> = shown.iter().take(round % 4).map(weigh).collect();
        let models: BTreeSet<u64> = brute_force_models(&cnf).map(|m| u64::from(m) & mask).collect();
        let chance = |model: u64| f64::from(u32::try_from(weight_of(model, &weights)).unwrap());
        let all: f64 = models.iter().map(|&model| chance(model)).sum();
        for (seed, room) in (2 * round as u64..).zip(rooms(Some(GRAPH_BYTES))) {
            let query = within(room, Query::new(&cnf, Some(&shown), &weights));
            let drawn = sample(query, &shown, (DRAWS, seed), &mut Control::unlimited()).unwrap();
            let drawn: Vec<u64> = drawn.iter().map(bits).collect();
            for &model in &models {
                let expected = DRAWS as f64 * chance(model) / all;
                let seen = drawn.iter().filter(|&&other| other == model).count() as f64;
                total += (seen - expected).powi(2) / expected;
            }
            freedom += models.len().saturating_sub(1) as f64;
        }
    }
    // Chi-squared, within four standard deviations on either side.
    assert!(
        freedom > 500.0 && (total - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
        "{total} {freedom}"
    );
}

#[test]
fn the_record_of_a_count_is_bounded() {
    let (cnf, wanted) = (queens(8), Vec::from_iter(1..=64));
    let query = within(rooms(Some(4000))[0], Query::new(&cnf, None, &[]));
    let outcome = sample(query, &wanted, (1, 1), &mut Control::unlimited());
    assert_eq!(outcome.unwrap_err(), TaskError::GraphTooLarge(4000));
}
