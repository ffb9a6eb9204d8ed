//! Every finding against brute force, and the limits.

use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::families::*;
use super::{ALL_PASSES, has_model, inspect, proves, surviving_models};
use crate::base::{Control, Options, Stats};
use crate::passes::{Finding, Inspector, Pass};
use crate::problem::{Cnf, MAX_VARIABLE};
use crate::reason::is_unstructured;
use crate::reason::local_search::LocalSearch;
use crate::testing::{brute_force_models, random_cnf};

/// Checks what `pass` finds, and says what kind of finding it was.
fn check(cnf: &Cnf, pass: Pass) -> &'static str {
    let models = brute_force_models(cnf).count();
    let (kind, is_right) = match inspect(cnf, pass) {
        None => ("nothing", true),
        Some(Finding::Refuted(refutation)) => ("refuted", models == 0 && proves(&refutation, cnf)),
        Some(Finding::Contradiction) => ("contradiction", models == 0),
        Some(Finding::Model(model)) => ("model", model.first_falsified(cnf).is_none()),
        Some(Finding::Implied(extra)) => {
            assert!(extra.num_vars() <= cnf.num_vars());
            ("implied", surviving_models(cnf, &extra).count() == models)
        }
        Some(Finding::SymmetryBreaking(extra)) => {
            ("breaking", models == 0 || surviving_models(cnf, &extra).next().is_some())
        }
    };
    assert!(is_right, "{pass:?}: {kind} for {:?}", cnf.clauses().collect::<Vec<_>>());
    kind
}

/// Checks all passes on near misses of a family, on which `pass` must often find each of `kinds`.
fn check_family(pass: Pass, kinds: &[&str], generate: impl Fn(&mut Rng) -> Clauses) {
    let mut found = Vec::new();
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let mut clauses = generate(rng);
        perturb(rng, &mut clauses);
        let cnf = shuffled(rng, clauses);
        for each in ALL_PASSES {
            found.push((each, check(&cnf, each)));
        }
    }
    for &kind in kinds {
        assert!(found.iter().filter(|&&finding| finding == (pass, kind)).count() > 20, "{kind}");
    }
}

#[test]
fn parity_systems() {
    check_family(Pass::Parity, &["refuted", "model", "implied"], |rng| {
        let extra = rng.usize(..4);
        let mut clauses = uniform(rng, 10, 3, extra);
        for _ in 0..rng.u32(2..12) {
            let size = rng.usize(2..6);
            clauses.extend(xor(&rng.choose_multiple(1..=10, size), rng.bool()));
        }
        clauses
    });
}

#[test]
fn parity_systems_with_twins() {
    check_family(Pass::Parity, &["contradiction", "model", "nothing"], |rng| {
        let extra = rng.usize(..3);
        let mut clauses = uniform(rng, 5, 3, extra);
        for _ in 0..rng.u32(3..7) {
            clauses.extend(xor(&rng.choose_multiple(1..=5, 3), rng.bool()));
        }
        // Some twins get a twin of their own.
        let clauses = with_twins(clauses, 1..=rng.i32(2..5), rng.bool());
        with_twins(clauses, 1..=rng.i32(0..2), rng.bool())
    });
}

#[test]
fn pigeons_with_some_holes_each() {
    check_family(Pass::Pigeonhole, &["refuted", "nothing"], |rng| {
        let (pigeons, holes) = (rng.i32(4..6), rng.usize(3..5));
        let mut sitters = vec![Vec::new(); holes];
        let mut clauses: Clauses = (0..pigeons).map(|p| (3 * p + 1..3 * p + 4).collect()).collect();
        for pigeon in &clauses {
            let choices = rng.choose_multiple(0..holes, 3);
            choices.into_iter().zip(pigeon).for_each(|(hole, &lit)| sitters[hole].push(lit));
        }
        sitters.iter().for_each(|literals| AtMostOne::Pairwise.add(literals, &mut clauses));
        clauses
    });
}

#[test]
fn colourings() {
    check_family(Pass::Pigeonhole, &["refuted", "nothing"], |rng| colouring(rng, 5, 3, 3));
}

#[test]
fn symmetric_formulas() {
    check_family(Pass::Symmetry, &["breaking"], |rng| {
        let num_vars = rng.u32(3..11);
        symmetric(rng, num_vars)
    });
}

#[test]
fn encoded_formulas() {
    check_family(Pass::Symmetry, &["breaking"], |rng| {
        let clauses = match rng.u32(..3) {
            0 => pigeonhole(3, rng.i32(2..3), AtMostOne::ALL[rng.usize(..3)]),
            1 => relativised(2, 2, rng.i32(1..3), AtMostOne::Pairwise),
            _ => pigeonhole(2, 4, AtMostOne::Pairwise),
        };
        let aliases = rng.i32(0..3);
        with_aliases(cut(clauses, || rng.u32(..3) == 0), 1..=aliases)
    });
}

#[test]
fn holes_for_two() {
    check_family(Pass::Cardinality, &["contradiction", "nothing"], |rng| {
        double_holes(rng.i32(4..6), 2, false)
    });
}

/// These are too large for brute force, but have a model just if the change has made room.
#[test]
fn near_misses_of_encoded_families_keep_their_answers() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let encoding = AtMostOne::ALL[rng.usize(..3)];
        let clauses = match seed % 3 {
            0 => double_holes(rng.i32(8..10), 4, true),
            1 => relativised(4, 6, rng.i32(3..5), encoding),
            _ => pigeonhole(6, rng.i32(5..7), encoding),
        };
        let mut clauses =
            if rng.bool() { with_aliases(cut(clauses, || true), 1..4) } else { clauses };
        perturb(rng, &mut clauses);
        let cnf = shuffled(rng, clauses);
        let expected = has_model(&[&cnf]);
        for pass in ALL_PASSES {
            match inspect(&cnf, pass) {
                Some(Finding::Refuted(refutation)) => {
                    assert!(proves(&refutation, &cnf), "seed {seed}")
                }
                Some(Finding::Contradiction) => assert!(!expected, "seed {seed}"),
                Some(Finding::Implied(extra) | Finding::SymmetryBreaking(extra)) => {
                    assert_eq!(has_model(&[&cnf, &extra]), expected, "seed {seed}: {pass:?}");
                }
                _ => {}
            }
        }
    }
}

#[test]
fn random_formulas() {
    for seed in 0..1000 {
        let cnf = random_cnf(&mut Rng::with_seed(seed), 1 + seed as u32 % 10);
        ALL_PASSES.into_iter().for_each(|pass| _ = check(&cnf, pass));
        let control = &mut Control::unlimited();
        let model = LocalSearch::new(&cnf, seed, control)
            .and_then(|mut search| search.run(&cnf, 50_000, control, &mut Stats::default()));
        assert_eq!(model.is_some(), brute_force_models(&cnf).next().is_some(), "seed {seed}");
        assert!(model.is_none_or(|model| model.first_falsified(&cnf).is_none()));
    }
}

#[test]
fn degenerate_formulas() {
    let formulas: [&[&[i32]]; 5] = [&[], &[&[]], &[&[1, -1]], &[&[2, 2]], &[&[1, 1, 1]]];
    for clauses in formulas {
        let cnf = Cnf::from_clauses(clauses).unwrap();
        ALL_PASSES.into_iter().for_each(|pass| _ = check(&cnf, pass));
    }
}

#[test]
fn the_largest_variable_leaves_no_room_for_fresh_ones() {
    let mut clauses = pigeonhole(5, 4, AtMostOne::Pairwise);
    clauses.iter_mut().flatten().for_each(|lit| *lit += lit.signum() * (MAX_VARIABLE as i32 - 20));
    let cnf = Cnf::from_clauses(clauses).unwrap();
    assert!(matches!(inspect(&cnf, Pass::Pigeonhole), Some(Finding::Refuted(_))));
    let Some(Finding::SymmetryBreaking(units)) = inspect(&cnf, Pass::Symmetry) else {
        panic!("no units")
    };
    assert!(units.num_vars() <= MAX_VARIABLE);
    assert!(!is_unstructured(&cnf));
}

#[test]
fn passes_keep_to_their_ticks_and_finish_with_more() {
    let cnf = Cnf::from_clauses(pigeonhole(12, 11, AtMostOne::Pairwise)).unwrap();
    let mut inspector =
        Inspector::new(&cnf, [Pass::Parity, Pass::Pigeonhole].to_vec(), Options::default());
    let mut calls = (0..30).map(|doublings| {
        let mut stats = Stats::default();
        let findings = inspector.run(1 << doublings, &mut Control::unlimited(), &mut stats);
        assert!(stats.ticks <= 1 << doublings);
        findings
    });
    assert!(calls.position(|findings| matches!(findings[..], [Finding::Refuted(_)])) > Some(10));
    assert!(inspector.is_finished());
}

#[test]
fn an_interruption_stops_everything() {
    let cnf = Cnf::from_clauses(pigeonhole(12, 11, AtMostOne::Pairwise)).unwrap();
    let mut search = LocalSearch::new(&cnf, 0, &mut Control::unlimited()).unwrap();
    let flag = AtomicBool::new(true);
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    control.interrupt = Some(&flag);
    assert!(search.run(&cnf, u64::MAX, control, stats).is_none());
    assert!(
        Inspector::new(&cnf, ALL_PASSES.to_vec(), Options::default())
            .run(u64::MAX, control, stats)
            .is_empty()
    );
}
