use satcore::base::{Control, Options};
use satcore::check::{Subject, check};
use satcore::engines::cdcl::Solver;
use satcore::io::Input;
use satcore::problem::{Cnf, Outcome};
use satcore::proof::{ProofBuffer, ProofEncoding};

const NUM_VARS: u8 = 24;

/// Five bytes choose the options, and the rest is a sequence of calls. Models are checked against
/// the clauses, and refutations by the proof checker or, without a proof, by plain DPLL.
pub fn calls(bytes: &[u8]) {
    let Some((&[mode, a, b, c, d], mut rest)) = bytes.split_first_chunk() else { return };
    let mut options = Options::default();
    options.seed = u64::from(mode >> 4);
    options.set("scale_down", [100, 5000, 100_000, 1_000_000][usize::from(mode >> 1 & 3)]).unwrap();
    for (bit, name) in Options::TECHNIQUES.iter().enumerate() {
        options.set(name, u64::from(!u32::from_le_bytes([a, b, c, d]) >> bit & 1)).unwrap();
    }
    let mut proof = (mode & 1 == 1).then(ProofBuffer::default);
    let mut solver =
        Solver::with_proof(options, proof.as_ref().map(|sink| sink.tracer(ProofEncoding::Binary)));
    let mut cnf = Cnf::new();
    while let Some((&call, tail)) = rest.split_first() {
        let size = [3, 3, 3, 2, 2, 4, 1, 0][usize::from(call & 7)];
        let Some((operands, tail)) = tail.split_at_checked(size) else { return };
        rest = tail;
        let literal =
            |&byte: &u8| i32::from(byte / 2 % NUM_VARS + 1) * (1 - 2 * i32::from(byte & 1));
        let literals: Vec<i32> = operands.iter().map(literal).collect();
        let mut control = Control::unlimited();
        match call >> 3 {
            0 => (solver, proof) = (solver.fork(), None),
            1 => solver.set_phases(&literals).unwrap(),
            2 => {
                let (is_consistent, implied) = solver.propagate(&literals, true).unwrap();
                let doubted = implied.last().filter(|_| is_consistent).map(|literal| -literal);
                if !is_consistent || doubted.is_some() {
                    assert!(!has_model(&cnf, &Vec::from_iter(literals.into_iter().chain(doubted))));
                }
            }
            call @ 3..7 => {
                control.conflicts = (call == 3).then_some(1);
                match solver.solve(&literals, &mut control).unwrap() {
                    Outcome::Sat(model) => {
                        assert_eq!(model.first_falsified(&cnf), None);
                        assert!(literals.iter().all(|&literal| model.holds(literal)));
                    }
                    Outcome::Unsat(core) => verify_core(&cnf, &literals, &core, proof.as_ref()),
                    Outcome::Unknown => assert_eq!(call, 3),
                }
            }
            _ if size == 0 && call != u8::MAX => {}
            _ => {
                cnf.push(&literals).unwrap();
                solver.add_clause(&literals).unwrap();
            }
        }
    }
}

fn verify_core(cnf: &Cnf, assumptions: &[i32], core: &[i32], proof: Option<&ProofBuffer>) {
    assert!(core.iter().all(|literal| assumptions.contains(literal)));
    let Some(proof) = proof else { return assert!(!has_model(cnf, core)) };
    let (problem, bytes) = (Subject { assumptions: core, ..Subject::new(cnf) }, proof.bytes());
    check(problem, Input::from_bytes(&bytes), &mut Control::unlimited()).unwrap();
}

fn has_model(cnf: &Cnf, assumptions: &[i32]) -> bool {
    let (control, stats) = (&mut Control::unlimited(), &mut satcore::base::Stats::default());
    let outcome =
        satcore::engines::dpll::solve(cnf, assumptions, Default::default(), None, control, stats);
    matches!(outcome, Ok(Outcome::Sat(_)))
}
