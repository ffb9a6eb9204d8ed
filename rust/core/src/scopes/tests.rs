use fastrand::Rng;

use super::{Batch, ScopedSolver};
use crate::base::{Control, Options, Stats};
use crate::engines::dpll;
use crate::problem::{Cnf, Constraint, Model, Outcome, SolveError};
use crate::proof::{ProofBuffer, ProofEncoding};
use crate::testing::{assignments, random_literal};

fn clause(rng: &mut Rng, num_vars: u32) -> Vec<i32> {
    (0..rng.choice([2, 3, 3, 3, 3, 4]).unwrap()).map(|_| random_literal(rng, num_vars)).collect()
}

fn has_model(cnf: &Cnf, assumptions: &[i32]) -> bool {
    let (options, control) = (dpll::Options::default(), &mut Control::unlimited());
    let outcome = dpll::solve(cnf, assumptions, options, None, control, &mut Stats::default());
    matches!(outcome.unwrap(), Outcome::Sat(_))
}

/// Asserts `a ∧ b ∨ c` through a definition, and returns the clauses that it means.
fn assert_by_definition(
    solver: &mut ScopedSolver,
    guard: i32,
    [a, b, c]: [i32; 3],
) -> [Vec<i32>; 2] {
    let both = solver.new_auxiliary();
    for clause in [&[-both, a][..], &[-both, b], &[both, -a, -b], &[both, c, -guard]] {
        solver.add_encoded(clause).unwrap();
    }
    [vec![a, c], vec![b, c]]
}

#[test]
fn collecting_at_any_moment_changes_no_answer() {
    let (mut models, mut cores) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (size, control) = (rng.u32(8..50), &mut Control::unlimited());
        let options = Options::default().scale_down(rng.choice([1, 5000, 1_000_000]).unwrap());
        let mut solver = ScopedSolver::new(options, None);
        let mut clauses: Vec<_> = (0..size * 2).map(|_| clause(rng, size)).collect();
        let cnf = Cnf::from_clauses(&clauses).unwrap();
        solver.enqueue(Batch { num_visible: cnf.num_vars(), cnf: cnf.into() }).unwrap();
        solver.catch_up(control).unwrap();
        let mut open = Vec::new();
        for _ in 0..80 {
            match (rng.u32(..10), open.last()) {
                (0 | 1, _) => open.push((clauses.len(), solver.mark(), solver.push().unwrap())),
                (2..=4, Some(&(count, mark, _))) => {
                    open.pop();
                    clauses.truncate(count);
                    solver.pop();
                    solver.forget(mark);
                }
                (5 | 6, Some(&(.., guard))) => {
                    for _ in 0..size / 8 {
                        let literals = [(); 3].map(|()| random_literal(rng, size));
                        clauses.extend(assert_by_definition(&mut solver, guard, literals));
                        clauses.push(clause(rng, size));
                        solver.add_clause(clauses[clauses.len() - 1].clone()).unwrap();
                    }
                }
                (7, _) => solver.collect(control).unwrap(),
                (8, _) => solver.set_phases(&[random_literal(rng, size)]).unwrap(),
                _ => {}
            }
            let (cnf, assumed) =
                (Cnf::from_clauses(&clauses).unwrap(), [random_literal(rng, size)]);
            if let Outcome::Sat(model) = solver.solve(&assumed, control).unwrap() {
                assert!(model.first_falsified(&cnf).is_none() && model.holds(assumed[0]), "{seed}");
                models += 1;
            } else {
                assert!(!has_model(&cnf, &assumed), "seed {seed}");
                cores += 1;
            }
        }
    }
    assert!(models > 2000 && cores > 2000, "{models} models, {cores} cores");
}

#[test]
fn closed_scopes_leave_no_variables_and_no_clauses_behind() {
    let rng = &mut Rng::with_seed(0);
    let mut solver = ScopedSolver::new(Options::default(), None);
    (0..300).for_each(|_| solver.add_clause(clause(rng, 200)).unwrap());
    let first = solver.new_private_var();
    for _ in 0..20_000 {
        let (mark, guard) = (solver.mark(), solver.push().unwrap());
        assert_by_definition(&mut solver, guard, [(); 3].map(|()| random_literal(rng, 200)));
        solver.solve(&[], &mut Control::unlimited()).unwrap();
        solver.pop();
        solver.forget(mark);
        assert!(solver.engine.size() < 10_000 && guard - first < 1000);
    }
}

#[test]
fn learned_clauses_do_not_pile_up_over_collections() {
    let (rng, control) = (&mut Rng::with_seed(0), &mut Control::unlimited());
    let mut solver = ScopedSolver::new(Options::default(), None);
    let mut literals = |count| Vec::from_iter((0..count).map(|_| random_literal(rng, 200)));
    (0..720).for_each(|_| solver.add_clause(literals(3)).unwrap());
    while solver.stats().conflicts < 30_000 {
        solver.solve(&literals(14), control).unwrap();
        solver.collect(control).unwrap();
        assert!(solver.engine.size() < 80_000);
    }
}

#[test]
fn what_was_learned_outlives_a_collection() {
    let mut solver = ScopedSolver::new(Options::with_all(false), None);
    for clause in crate::testing::pigeons(7).clauses() {
        solver.add_clause([clause, &[-100]].concat()).unwrap();
    }
    let control = &mut Control::unlimited();
    assert!(matches!(solver.solve(&[100], control), Ok(Outcome::Unsat(_))));
    let conflicts = solver.stats().conflicts;
    solver.collect(control).unwrap();
    assert!(matches!(solver.solve(&[100], control), Ok(Outcome::Unsat(_))));
    assert!(conflicts > 100 && solver.stats().conflicts == conflicts);
}

#[test]
fn a_proof_refuses_scopes_and_constraints_and_outlives_a_collection() {
    let (proof, control) = (ProofBuffer::default(), &mut Control::unlimited());
    let mut solver = ScopedSolver::new(Options::default(), Some(proof.tracer(ProofEncoding::Text)));
    assert!(matches!(solver.push(), Err(SolveError::Unprovable("scopes"))));
    let added = solver.add_constraint(Constraint::at_least([(1, 1)], 2), None, control);
    assert!(matches!(added, Err(SolveError::Unprovable(_))));
    assert!(matches!(solver.solve(&[], control), Ok(Outcome::Sat(_))));
    let cnf = crate::testing::pigeons(5);
    cnf.clauses().for_each(|clause| solver.add_clause(clause.to_vec()).unwrap());
    solver.collect(control).unwrap();
    assert!(matches!(solver.solve(&[], control), Ok(Outcome::Unsat(_))));
    let (problem, bytes) = (crate::check::Subject::new(&cnf), proof.bytes());
    assert!(crate::check::check(problem, crate::io::Input::from_bytes(&bytes), control).is_ok());
}

/// With these short turns, either search may be the one that answers.
#[test]
fn constraints_in_scopes_agree_with_brute_force() {
    for seed in 0..150 {
        let (rng, control) = (&mut Rng::with_seed(seed), &mut Control::unlimited());
        let mut solver = ScopedSolver::new(Options::default().scale_down(5000), None);
        solver.declare_vars(9).unwrap();
        let (mut constraints, mut open) = (Vec::<Constraint>::new(), Vec::new());
        for _ in 0..12 {
            if rng.u32(..3) == 0
                && let Some((count, _)) = open.pop()
            {
                constraints.truncate(count);
                solver.pop();
                solver.collect(control).unwrap();
            } else if rng.bool() {
                open.push((constraints.len(), solver.push().unwrap()));
            }
            let most = rng.choice([1, 9]).unwrap();
            let terms: Vec<_> =
                (0..7).map(|_| (rng.i32(1..=most), random_literal(rng, 9))).collect();
            let bound = terms.iter().map(|term| term.0).sum::<i32>() * rng.i32(30..60) / 100;
            constraints.push(Constraint::at_least(terms, bound));
            let newest = constraints[constraints.len() - 1].clone();
            solver
                .add_constraint(newest, open.last().map(|scope| scope.1), &mut Control::unlimited())
                .unwrap();
            let holds = |model: &Model| constraints.iter().all(|each| each.holds(model));
            let assumed = [random_literal(rng, 9), random_literal(rng, 9)];
            match solver.solve(&assumed, control).unwrap() {
                Outcome::Sat(model) => {
                    assert!(
                        holds(&model) && assumed.iter().all(|&l| model.holds(l)),
                        "seed {seed}"
                    );
                }
                Outcome::Unsat(core) => {
                    let fits = |model: &Model| {
                        assumed.iter().all(|l| !core.contains(l) || model.holds(*l))
                    };
                    assert!(!assignments(9).any(|m| holds(&m) && fits(&m)), "seed {seed}");
                }
                Outcome::Unknown => unreachable!("there is no limit"),
            }
        }
    }
}
