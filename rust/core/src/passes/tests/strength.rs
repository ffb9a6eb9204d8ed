//! What each pass must settle, however it is shuffled.

use fastrand::Rng;

use super::families::*;
use super::{has_model, inspect, inspect_with_stats, proves, surviving_models};
use crate::base::{Control, Options, Stats};
use crate::passes::{Finding, Inspector, Pass};
use crate::problem::Cnf;
use crate::reason::is_unstructured;
use crate::reason::local_search::LocalSearch;

fn is_refuted(rng: &mut Rng, clauses: Clauses, pass: Pass) -> bool {
    let cnf = shuffled(rng, clauses);
    let Some(Finding::Refuted(refutation)) = inspect(&cnf, pass) else { return false };
    // Checking takes far longer than finding.
    rng.u32(..4) > 0 || proves(&refutation, &cnf)
}

fn generators() -> impl Iterator<Item = Rng> {
    (0..5).map(Rng::with_seed)
}

#[test]
fn elimination_decides_parity_on_graphs() {
    for mut rng in generators() {
        let [odd, even] = [1, 2].map(|odd_nodes| graph_parity(&mut rng, 200, odd_nodes));
        assert!(is_refuted(&mut rng, odd, Pass::Parity));
        let cnf = shuffled(&mut rng, even);
        let Some(Finding::Model(model)) = inspect(&cnf, Pass::Parity) else { panic!("no model") };
        assert_eq!(model.first_falsified(&cnf), None);
    }
}

#[test]
fn elimination_sees_through_disjunctions_written_for_variables() {
    for (mut rng, is_table) in generators().zip([true, false, true, false]) {
        let mut finding = |odd_nodes| {
            let clauses = graph_parity(&mut rng, 60, odd_nodes);
            let clauses = with_twins(clauses, (1..=120).step_by(2), is_table);
            inspect(&shuffled(&mut rng, clauses), Pass::Parity)
        };
        assert!(matches!(finding(1), Some(Finding::Contradiction)));
        assert!(matches!(finding(2), Some(Finding::Model(_))));
    }
}

#[test]
fn counting_refutes_pigeonholes_and_mutilated_chessboards() {
    for (mut rng, encoding) in generators().flat_map(|rng| AtMostOne::ALL.map(|e| (rng.clone(), e)))
    {
        let mut refutes = |clauses| is_refuted(&mut rng, clauses, Pass::Pigeonhole);
        let mut clauses = pigeonhole(17, 16, encoding);
        assert!(refutes(clauses.clone()), "{encoding:?}");
        (0..17).for_each(|pigeon| encoding.add(&clauses[pigeon].clone(), &mut clauses));
        assert!(refutes(clauses), "one hole each, {encoding:?}");
        assert!(!refutes(pigeonhole(16, 16, encoding)));
        assert!(refutes(chessboard(20, [0, 399], encoding)), "chessboard, {encoding:?}");
        assert!(!refutes(chessboard(20, [0, 19], encoding)));
    }
}

#[test]
fn counting_finds_a_clique_that_needs_too_many_colours() {
    for mut rng in generators() {
        let clauses = colouring(&mut rng, 60, 14, 15);
        assert!(is_refuted(&mut rng, clauses, Pass::Pigeonhole));
    }
}

#[test]
fn symmetry_breaking_leaves_one_way_to_seat_pigeons() {
    for mut rng in generators() {
        let cnf = shuffled(&mut rng, pigeonhole(4, 4, AtMostOne::Pairwise));
        let Some(Finding::SymmetryBreaking(extra)) = inspect(&cnf, Pass::Symmetry) else {
            panic!("no symmetry")
        };
        assert_eq!(surviving_models(&cnf, &extra).count(), 1);
    }
}

#[test]
fn counting_sees_through_cut_clauses_and_second_names() {
    for mut rng in generators() {
        let board = chessboard(12, [0, 143], AtMostOne::Pairwise);
        assert!(is_refuted(&mut rng, with_aliases(board, 1..=260), Pass::Pigeonhole));
        let pieces = cut(pigeonhole(17, 16, AtMostOne::Sequential), || true);
        assert!(is_refuted(&mut rng, pieces, Pass::Pigeonhole));
    }
}

#[test]
fn cutting_planes_refute_holes_for_two() {
    for (mut rng, has_counters) in generators().zip([false, true, true]) {
        let mut finding = |pigeons| {
            inspect(&shuffled(&mut rng, double_holes(pigeons, 8, has_counters)), Pass::Cardinality)
        };
        assert!(matches!(finding(17), Some(Finding::Contradiction)));
        assert!(finding(16).is_none());
    }
}

#[test]
fn cutting_planes_follow_the_callers_options() {
    let cnf = shuffled(&mut Rng::with_seed(0), double_holes(17, 8, false));
    let ticks = [true, false].map(|relaxation| {
        // Scaled down, the relaxation gets its turn before so easy a search ends.
        let (options, stats) =
            (Options { relaxation, ..Options::default() }.scale_down(1000), &mut Stats::default());
        let mut inspector = Inspector::new(&cnf, vec![Pass::Cardinality], options);
        let findings = inspector.run(20_000_000, &mut Control::unlimited(), stats);
        assert!(matches!(findings[..], [Finding::Contradiction]));
        stats.ticks
    });
    assert_ne!(ticks[0], ticks[1]);
}

#[test]
fn fixing_settles_relativised_pigeonholes() {
    for (mut rng, encoding) in generators().zip(AtMostOne::ALL) {
        for (holes, is_cut) in [(9, false), (9, true), (10, true)] {
            let cnf = shuffled(&mut rng, cut(relativised(10, 20, holes, encoding), || is_cut));
            let Some(Finding::SymmetryBreaking(extra)) = inspect(&cnf, Pass::Symmetry) else {
                panic!("no symmetry")
            };
            assert_eq!(has_model(&[&cnf, &extra]), holes == 10);
        }
    }
}

#[test]
fn symmetries_cost_a_few_passes_however_many_literals_are_fixed() {
    let cnf = shuffled(&mut Rng::with_seed(0), relativised(30, 30, 29, AtMostOne::Pairwise));
    let stats = &mut Stats::default();
    let finding = inspect_with_stats(&cnf, Pass::Symmetry, stats);
    let Some(Finding::SymmetryBreaking(extra)) = finding else { panic!("no symmetry") };
    assert!(!has_model(&[&cnf, &extra]));
    assert!(stats.ticks < 60 * cnf.literals().len() as u64, "{}", stats.ticks);
}

#[test]
fn local_search_takes_the_same_walk_in_slices() {
    let cnf = Cnf::from_clauses(uniform(&mut Rng::with_seed(1), 1000, 3, 4000)).unwrap();
    let walk = |slice: u64| {
        let (control, mut stats) = (&mut Control::unlimited(), Stats::default());
        let mut search = LocalSearch::new(&cnf, 7, control).unwrap();
        let model =
            (0..50_000_000 / slice).find_map(|_| search.run(&cnf, slice, control, &mut stats));
        (model.unwrap().literals().collect::<Vec<_>>(), stats.flips)
    };
    assert_eq!(walk(1000), walk(50_000_000));
}

#[test]
fn local_search_colours_a_dense_graph() {
    for mut rng in generators() {
        let clauses = colouring(&mut rng, 100, 16, 0);
        let cnf = shuffled(&mut rng, clauses);
        let control = &mut Control::unlimited();
        let mut search = LocalSearch::new(&cnf, 0, control).unwrap();
        let model = search.run(&cnf, 5_000_000, control, &mut Stats::default()).unwrap();
        assert_eq!(model.first_falsified(&cnf), None);
    }
}

#[test]
fn only_random_formulas_are_unstructured() {
    for mut rng in generators() {
        for (num_vars, length, count) in [(250, 3, 1065), (5000, 3, 20_000), (60, 7, 5000)] {
            let clauses = uniform(&mut rng, num_vars, length, count);
            assert!(is_unstructured(&shuffled(&mut rng, clauses)));
        }
        for clauses in [graph_parity(&mut rng, 2000, 1), pigeonhole(9, 8, AtMostOne::Pairwise)] {
            assert!(!is_unstructured(&shuffled(&mut rng, clauses)));
        }
    }
}
