//! Random rows over small integers, against brute force.

use fastrand::Rng;

use super::{Column, Relaxation, Status};
use crate::base::Options;
use crate::problem::natives::Row;
use crate::testing::{assert_all_succeed, seeds};

fn weigh(terms: &[(i64, u32)], point: &[i64]) -> i128 {
    terms.iter().map(|&(weight, column)| i128::from(weight * point[column as usize])).sum()
}

fn points(columns: &[Column]) -> Vec<Vec<i64>> {
    columns.iter().fold(vec![Vec::new()], |points, column| {
        let extended = |point: &Vec<i64>| {
            Vec::from_iter((column.low..=column.high).map(|value| [&point[..], &[value]].concat()))
        };
        points.iter().flat_map(extended).collect()
    })
}

/// Cuts at the root until nothing changes. No row may ever cut off a solution.
fn cut(seed: u64, options: &Options) {
    let (rng, options) = (&mut Rng::with_seed(seed), &Options { cut_delay: 0, ..options.clone() });
    let (wide, heaviest) = (rng.u32(..3), rng.choice([1, 1, 3, 20]).unwrap());
    let column = |index: u32| {
        let (low, width) = if index < wide { (rng.i64(-3..3), rng.i64(2..12)) } else { (0, 1) };
        Column { low, high: low + width, price: rng.i64(-9..3) }
    };
    let columns = Vec::from_iter((0..8 - wide).map(column));
    let (mut solutions, mut rows) = (points(&columns), Vec::new());
    for _ in 0..rng.u32(2..14) {
        let size = rng.usize(2..=2 + heaviest.min(3) as usize);
        let mut chosen = rng.choose_multiple(0..columns.len() as u32, size);
        chosen.sort_unstable();
        let term = |column| (rng.i64(1..=heaviest) * rng.choice([1, 1, 1, -1]).unwrap(), column);
        let terms = Vec::from_iter(chosen.into_iter().map(term));
        let most = weigh(&terms, rng.choice(&solutions).unwrap());
        solutions.retain(|point| weigh(&terms, point) <= most);
        if rng.u32(..6) == 0 {
            solutions.retain(|point| weigh(&terms, point) == most);
            rows.push(Row {
                terms: terms.iter().map(|term| (-term.0, term.1)).collect(),
                most: -most,
            });
        }
        rows.push(Row { terms, most });
    }
    let price = |point: &Vec<i64>| columns.iter().zip(point).map(|(c, x)| c.price * x).sum::<i64>();
    let optimum = solutions.iter().map(price).min().unwrap();
    let mut relaxation = Relaxation::new(columns, rows, Vec::new(), options);
    loop {
        assert_eq!(relaxation.solve(f64::INFINITY, u64::MAX), Status::Optimal, "seed {seed}");
        assert!(relaxation.price() < optimum as f64 + 0.1, "seed {seed}");
        for range in relaxation.ranges.iter().chain(&relaxation.pool) {
            let holds = |x: &Vec<i64>| (range.least..=range.most).contains(&weigh(&range.terms, x));
            assert!(solutions.iter().all(holds), "seed {seed}");
        }
        if !relaxation.refine(true, |_| Vec::new(), options) {
            break;
        }
    }
}

#[test]
fn no_cut_loses_a_solution() {
    seeds(3000)
        .for_each(|seed| cut(seed, &Options::default().scale_down([1, 100][seed as usize % 2])));
}

#[test]
fn every_kind_of_cut_is_found() {
    let names = ["cuts", "clique_cuts", "parity_cuts", "gomory_cuts", "path_cuts"];
    assert_all_succeed(&names, 3000, |seed, options| cut(seed, &options));
}
