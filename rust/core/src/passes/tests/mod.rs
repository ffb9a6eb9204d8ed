mod families;
mod soundness;
mod strength;

use super::{Finding, Inspector, Pass, Refutation};
use crate::base::{Control, Options, Stats};
use crate::check::{Subject, check};
use crate::engines::cdcl::Solver;
use crate::io::Input;
use crate::problem::{Cnf, Outcome};
use crate::proof::{ProofBuffer, ProofEncoding};

const ALL_PASSES: [Pass; 4] = [Pass::Parity, Pass::Pigeonhole, Pass::Cardinality, Pass::Symmetry];

fn inspect(cnf: &Cnf, pass: Pass) -> Option<Finding> {
    inspect_with_stats(cnf, pass, &mut Stats::default())
}

fn inspect_with_stats(cnf: &Cnf, pass: Pass, stats: &mut Stats) -> Option<Finding> {
    let mut inspector = Inspector::new(cnf, [pass].to_vec(), Options::default());
    let mut findings = inspector.run(20_000_000, &mut Control::unlimited(), stats);
    assert!(inspector.is_finished());
    findings.pop()
}

/// By CDCL alone, which must not need many conflicts.
fn has_model(parts: &[&Cnf]) -> bool {
    let (mut solver, control) = (Solver::new(Options::with_all(false)), &mut Control::unlimited());
    parts.iter().for_each(|cnf| solver.add_cnf(cnf, control).unwrap());
    control.conflicts = Some(100_000);
    let outcome = solver.solve(&[], control).unwrap();
    assert!(!matches!(outcome, Outcome::Unknown));
    matches!(outcome, Outcome::Sat(_))
}

fn proves(refutation: &Refutation, cnf: &Cnf) -> bool {
    let (proof, control) = (ProofBuffer::default(), &mut Control::unlimited());
    let mut writer = proof.tracer(ProofEncoding::Binary);
    refutation.write(cnf, &mut writer, control).unwrap();
    writer.flush().unwrap();
    check(Subject::new(cnf), Input::from_bytes(&proof.bytes()), control).is_ok()
}

/// The models of `cnf` that `extra` allows, as bit masks. Its fresh variables must be Horn.
fn surviving_models(cnf: &Cnf, extra: &Cnf) -> impl Iterator<Item = u32> {
    crate::testing::brute_force_models(cnf).filter(|&bits| {
        let mut values: Vec<bool> = (0..cnf.num_vars()).map(|var| bits >> var & 1 == 1).collect();
        values.resize(extra.num_vars() as usize, false);
        extra.clauses().all(|clause| {
            let holds = |&lit: &i32| values[lit.unsigned_abs() as usize - 1] == (lit > 0);
            let fresh = clause.iter().find(|&&lit| lit > cnf.num_vars() as i32);
            clause.iter().any(holds) || fresh.inspect(|&&v| values[v as usize - 1] = true).is_some()
        })
    })
}
