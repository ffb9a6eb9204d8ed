//! Every answer is checked: a model against the clauses, a refutation by the proof checker, and
//! both by brute force where that is possible. Set `SATCORE_TEST_SCALE` for longer runs.

mod formulas;
mod linear;
mod propagators;
mod rules;

use fastrand::Rng;

use super::{Solver, Step, trace};
use crate::base::{Control, Options, Stats};
use crate::check::{Subject, check};
use crate::io::Input;
use crate::portfolio::{Method, solve};
use crate::problem::{Cnf, Outcome};
use crate::proof::{ProofBuffer, ProofEncoding};
use crate::testing::{
    assert_all_succeed, brute_force_models, random_literal, seeds, with_random_numbers,
};

/// All techniques, one alone, or any mixture, at intervals that fire on tiny formulas.
fn random_options(rng: &mut Rng) -> Options {
    let (mixture, chosen) = (rng.u32(..3), rng.usize(..Options::TECHNIQUES.len()));
    let scale = rng.choice([50, 500, 5000, 1_000_000]).unwrap();
    let mut options = Options { seed: rng.u64(..), ..Options::default() }.scale_down(scale);
    options.threads = rng.choice([1, 1, 1, 1, 2, 3, 6]).unwrap();
    for (index, name) in Options::TECHNIQUES.iter().enumerate() {
        let on = [true, index == chosen, rng.bool()][mixture as usize];
        options.set(name, on.into()).unwrap();
    }
    options
}

fn random_size(rng: &mut Rng) -> u32 {
    if rng.bool() { rng.u32(3..13) } else { rng.u32(20..110) }
}

fn random_assumptions(rng: &mut Rng, num_vars: u32) -> Vec<i32> {
    (0..rng.usize(..5)).map(|_| random_literal(rng, num_vars)).collect()
}

#[track_caller]
fn verify(
    cnf: &Cnf,
    assumptions: &[i32],
    outcome: &Outcome,
    proof: Option<&ProofBuffer>,
    seed: u64,
) {
    match outcome {
        Outcome::Sat(model) => {
            assert_eq!(model.first_falsified(cnf), None, "seed {seed}");
            assert!(assumptions.iter().all(|&literal| model.holds(literal)), "seed {seed}");
            assert!(model.num_vars() >= cnf.num_vars(), "seed {seed}");
        }
        Outcome::Unsat(core) => {
            assert!(core.iter().all(|literal| assumptions.contains(literal)), "seed {seed}");
            let mut whole = cnf.clone();
            core.iter().for_each(|&literal| whole.push(&[literal]).unwrap());
            if whole.num_vars() <= 14 {
                assert_eq!(brute_force_models(&whole).next(), None, "seed {seed}");
            }
            let proof = proof.cloned().unwrap_or_else(|| refute_plainly(&whole));
            let problem = Subject { assumptions: core, ..Subject::new(cnf) };
            let bytes = proof.bytes();
            let verdict = check(problem, Input::from_bytes(&bytes), &mut Control::unlimited());
            assert!(verdict.is_ok(), "seed {seed}: {verdict:?}");
        }
        Outcome::Unknown => panic!("seed {seed}: no limit was set"),
    }
}

fn solve_once(
    cnf: &Cnf,
    assumptions: &[i32],
    method: Method,
    options: Options,
    proof: Option<&ProofBuffer>,
) -> (Outcome, Stats) {
    let writer = proof.map(|proof| proof.tracer(ProofEncoding::Binary));
    let (mut control, mut stats) = (Control::unlimited(), Stats::default());
    let problem = cnf.clone().into();
    (
        solve(&problem, assumptions, method, options, writer, &mut control, &mut stats).unwrap(),
        stats,
    )
}

/// A proof from scratch, with every optional technique off.
fn refute_plainly(cnf: &Cnf) -> ProofBuffer {
    let proof = ProofBuffer::default();
    solve_once(cnf, &[], Method::Cdcl, Options::with_all(false), Some(&proof));
    proof
}

#[test]
fn one_shot_answers_are_right() {
    for seed in seeds(4000) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let cnf = formulas::any(rng, size);
        let assumptions = if rng.u32(..4) == 0 { random_assumptions(rng, size) } else { vec![] };
        let proof = (rng.u32(..4) > 0).then(ProofBuffer::default);
        let method = if rng.u32(..4) == 0 { Method::Auto } else { Method::Cdcl };
        let (outcome, _) =
            solve_once(&cnf, &assumptions, method, random_options(rng), proof.as_ref());
        verify(&cnf, &assumptions, &outcome, proof.as_ref(), seed);
    }
}

#[test]
fn random_call_sequences_are_right() {
    for seed in seeds(1000) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let (all, options) = (formulas::any(rng, size), random_options(rng));
        let mut proof = rng.bool().then(ProofBuffer::default);
        let mut solver = Solver::with_proof(
            options,
            proof.as_ref().map(|proof| proof.tracer(ProofEncoding::Text)),
        );
        let (mut added, mut coming) = (Cnf::new(), all.clauses());
        let mut assumptions = Vec::new();
        for _ in 0..12 {
            for clause in coming.by_ref().take(rng.usize(..=coming_share(&all, &added))) {
                added.push(clause).unwrap();
                solver.add_clause(clause).unwrap();
            }
            assumptions.truncate(rng.usize(..4));
            assumptions.extend(random_assumptions(rng, size + 1));
            let mut control = Control::unlimited();
            match rng.u32(..16) {
                0 => (solver, proof) = (solver.fork(), None),
                1 => solver.set_phases(&random_assumptions(rng, size)).unwrap(),
                2 | 3 => {
                    control.conflicts = Some(rng.u64(..10));
                    solver.solve(&[], &mut control).unwrap();
                    control.conflicts = None;
                }
                4 | 5 => verify_propagation(&mut solver, &added, &assumptions, seed),
                _ => {}
            }
            let outcome = solver.solve(&assumptions, &mut control).unwrap();
            verify(&added, &assumptions, &outcome, proof.as_ref(), seed);
        }
    }
}

#[test]
fn calls_that_only_change_assumptions_mend_the_last_model() {
    let (mut models, mut mended) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let all = formulas::any(rng, size);
        let cnf = Cnf::from_clauses(all.clauses().take(all.len() * 4 / 5)).unwrap();
        let mut solver = Solver::new(random_options(rng));
        solver.add_cnf(&cnf, &mut Control::unlimited()).unwrap();
        for _ in 0..40 {
            let assumptions = random_assumptions(rng, size);
            let outcome = solver.solve(&assumptions, &mut Control::unlimited()).unwrap();
            verify(&cnf, &assumptions, &outcome, None, seed);
            if let Outcome::Sat(_) = outcome {
                models += 1;
                mended += u32::from(!solver.engine.trail.is_complete());
            }
        }
    }
    assert!(mended > models / 2, "{mended} of {models}");
}

#[test]
fn with_all_phases_false_every_model_is_minimal() {
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let all = formulas::any(rng, size);
        let mut cnf = Cnf::from_clauses(all.clauses().take(all.len() * 9 / 10)).unwrap();
        let mut solver = Solver::new(random_options(rng));
        let control = &mut Control::unlimited();
        solver.add_cnf(&cnf, control).unwrap();
        if rng.bool() {
            solver.solve(&[], control).unwrap();
        }
        // An encoding's variable that constrains nothing, but makes two others true when decided.
        let hidden = solver.new_private_var();
        (1..3).for_each(|var| solver.add_clause(&[-hidden, var]).unwrap());
        solver.set_phases(&Vec::from_iter((1..=solver.num_vars() as i32).map(|var| -var))).unwrap();
        for _ in 0..8 {
            let Outcome::Sat(model) = solver.solve(&[], control).unwrap() else { break };
            let (on, off): (Vec<i32>, Vec<i32>) = model.literals().partition(|&lit| lit > 0);
            let fewer: Vec<i32> = on.iter().map(|literal| -literal).collect();
            cnf.push(&fewer).unwrap();
            verify(&cnf, &off, &Outcome::Unsat(off.clone()), None, seed);
            solver.add_clause(&fewer).unwrap();
        }
    }
}

/// Most clauses come early, so that there are conflicts to start the simplifiers.
fn coming_share(all: &Cnf, added: &Cnf) -> usize {
    (all.len() - added.len()) * 3 / 2
}

fn verify_propagation(solver: &mut Solver, cnf: &Cnf, assumptions: &[i32], seed: u64) {
    let (is_consistent, implied) = solver.propagate(assumptions, true).unwrap();
    let mut with_counterexample = cnf.clone();
    if is_consistent {
        assert!(assumptions.iter().all(|literal| implied.contains(literal)), "seed {seed}");
        with_counterexample.push(&implied.iter().map(|l| -l).collect::<Vec<_>>()).unwrap();
    }
    verify(&with_counterexample, assumptions, &Outcome::Unsat(assumptions.to_vec()), None, seed);
}

/// Hard enough for every thread to get going, and for helpers to take fresh copies.
#[test]
fn threads_share_one_proof() {
    let mut helped = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let cnf = match seed % 3 {
            0 => crate::testing::pigeons(8),
            1 => formulas::any(rng, 300),
            _ => formulas::threshold(rng, 150),
        };
        let assumptions = if seed % 4 == 0 { random_assumptions(rng, 50) } else { vec![] };
        let options = Options { threads: rng.usize(2..7), ..Options::default() }.scale_down(20);
        let proof = ProofBuffer::default();
        if seed % 2 == 0 {
            let mut solver = Solver::with_proof(options, Some(proof.tracer(ProofEncoding::Binary)));
            solver.add_cnf(&cnf, &mut Control::unlimited()).unwrap();
            for assumptions in [&assumptions[..], &[]] {
                let outcome = solver.solve(assumptions, &mut Control::unlimited()).unwrap();
                verify(&cnf, assumptions, &outcome, Some(&proof), seed);
            }
            helped += u32::from(solver.stats().conflicts > solver.own_stats().conflicts);
        } else {
            let options = Options { counting: false, ..options };
            let (outcome, _) = solve_once(&cnf, &[], Method::Auto, options, Some(&proof));
            verify(&cnf, &[], &outcome, Some(&proof), seed);
        }
    }
    assert!(helped > 0);
}

#[test]
fn a_seed_repeats_its_run_with_or_without_a_proof() {
    let cnf = crate::testing::pigeons(8);
    let run = |seed, proof| {
        let options = Options { seed, gauss: false, ..Options::default() }.scale_down(20);
        solve_once(&cnf, &[], Method::Cdcl, options, proof).1
    };
    let proof = ProofBuffer::default();
    assert_eq!(run(1, None), run(1, Some(&proof)));
    assert_ne!(run(1, None), run(2, None));
}

/// Otherwise the tests above would say nothing about it.
#[test]
fn every_technique_succeeds_on_small_formulas() {
    assert_all_succeed(Options::TECHNIQUES, 2000, |seed, options| {
        let rng = &mut Rng::with_seed(seed);
        // Some only start in a long search, as in the test of threads.
        let (cnf, method, scale) = match seed {
            0 => (crate::testing::pigeons(8), Method::Cdcl, 20),
            1 => (crate::testing::pigeons(8), Method::Auto, 5000),
            _ => (formulas::any(rng, 100), Method::Auto, [50, 5000][seed as usize % 2]),
        };
        solve_once(&cnf, &[], method, options.scale_down(scale), None);
    });
}

#[test]
fn no_number_in_its_range_spoils_an_answer() {
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let (cnf, proof) = (formulas::any(rng, size), rng.bool().then(ProofBuffer::default));
        let method = if rng.bool() { Method::Auto } else { Method::Cdcl };
        let options = with_random_numbers(random_options(rng), rng);
        let (outcome, _) = solve_once(&cnf, &[], method, options, proof.as_ref());
        verify(&cnf, &[], &outcome, proof.as_ref(), seed);
    }
}

#[test]
fn traces_replay() {
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng).min(60);
        let cnf = formulas::any(rng, size);
        let (mut control, mut stats) = (Control::unlimited(), Stats::default());
        let (outcome, steps) = trace(&cnf, &[], 0, usize::MAX, &mut control, &mut stats).unwrap();
        verify(&cnf, &[], &outcome, None, seed);
        let as_set =
            |clause: &[i32]| clause.iter().copied().collect::<std::collections::BTreeSet<_>>();
        let mut known: Vec<_> = cnf.clauses().map(as_set).collect();
        let mut trail: Vec<(i32, u32)> = Vec::new();
        for step in &steps {
            let is_false = |literal: &i32| trail.iter().any(|entry| entry.0 == -literal);
            match step {
                Step::Assign { literal, level, reason } => {
                    if let Some(reason) = reason {
                        assert!(known.contains(&as_set(reason)), "seed {seed}");
                        assert!(reason.iter().all(|l| l == literal || is_false(l)), "seed {seed}");
                    }
                    trail.push((*literal, *level));
                }
                Step::Conflict { clause, learned, backjump } => {
                    assert!(known.contains(&as_set(clause)), "seed {seed}");
                    assert!(clause.iter().chain(learned).all(is_false), "seed {seed}");
                    known.push(as_set(learned));
                    trail.retain(|entry| entry.1 <= *backjump);
                }
                Step::Restart { level } => trail.retain(|entry| entry.1 <= *level),
            }
        }
        let is_refuted = known.iter().any(|clause| clause.is_empty());
        assert_eq!(is_refuted, matches!(outcome, Outcome::Unsat(_)), "seed {seed}");
    }
}

/// Resolution would need billions of conflicts.
#[test]
fn dense_equations_take_few_conflicts_under_assumptions() {
    let rng = &mut Rng::with_seed(1);
    let cnf = Cnf::from_clauses(crate::testing::dense_equations(rng, 70, 60, 3)).unwrap();
    let mut solver = Solver::new(Options::default());
    solver.add_cnf(&cnf, &mut Control::unlimited()).unwrap();
    let control = &mut Control::unlimited();
    control.conflicts = Some(50_000);
    let Outcome::Sat(model) = solver.solve(&[], control).unwrap() else { panic!("no model") };
    assert_eq!(model.first_falsified(&cnf), None);
    // Only 1,024 models are left, and no two of them agree on so many variables.
    let mut assumptions: Vec<i32> = model.literals().take(36).collect();
    assert!(matches!(solver.solve(&assumptions, control).unwrap(), Outcome::Sat(_)));
    assumptions[35] = -assumptions[35];
    assert!(matches!(solver.solve(&assumptions, control).unwrap(), Outcome::Unsat(_)));
}
