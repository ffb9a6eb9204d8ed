use std::fs;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::*;
use crate::base::Stats;
use crate::engines::dpll;
use crate::formats::proofs::open_log;
use crate::io::ReadError;
use crate::problem::Outcome;
use crate::proof::{ProofBuffer, Rule};
use crate::testing::{brute_force_models, random_cnf, random_literal};

const ENCODINGS: [ProofEncoding; 2] = [ProofEncoding::Text, ProofEncoding::Binary];

/// Whether it deletes, and its literals.
type Step = (bool, Vec<i32>);

fn verdict(subject: Subject, proof: impl AsRef<[u8]>) -> Result<Format, String> {
    match check(subject, Input::from_bytes(proof.as_ref()), &mut Control::unlimited()) {
        Ok(format) => Ok(format),
        Err(CheckError::Refused(refusal)) => Err(refusal),
        Err(error) => panic!("{error}"),
    }
}

fn to_lrat(subject: Subject, drat: &[u8], encoding: ProofEncoding) -> Vec<u8> {
    let mut lrat = Vec::new();
    let input = Input::from_bytes(drat);
    elaborate(subject, input, &mut lrat, encoding, &mut Control::unlimited()).unwrap();
    lrat
}

fn spell(steps: &[Step], encoding: ProofEncoding) -> Vec<u8> {
    let buffer = ProofBuffer::default();
    let mut writer = buffer.tracer(encoding);
    for (deletes, clause) in steps {
        let literals = clause.iter().copied();
        if *deletes {
            writer.log(Rule::Deletion, literals)
        } else {
            writer.log(Rule::Implied, literals)
        }
    }
    writer.flush().unwrap();
    buffer.bytes().clone()
}

fn all_sign_patterns() -> Cnf {
    Cnf::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]).unwrap()
}

/// The plainest possible reading of DRAT, with every deletion honoured. A clause is a bit mask with
/// the positive literals in its low half, so that rotating it by 16 negates them.
struct Reference(Vec<u32>);

fn mask(clause: &[i32]) -> u32 {
    clause
        .iter()
        .fold(0, |bits, &literal| bits | 1 << if literal > 0 { literal } else { 16 - literal })
}

fn unmask(bits: u32) -> Vec<i32> {
    (-15..16).filter(|&literal| literal != 0 && bits & mask(&[literal]) != 0).collect()
}

impl Reference {
    fn implies(&self, mut falsified: u32) -> bool {
        loop {
            let before = falsified;
            for clause in &self.0 {
                match clause & !falsified {
                    0 => return true,
                    open if open & (open - 1) == 0 => falsified |= open.rotate_left(16),
                    _ => {}
                }
            }
            if falsified == before {
                return falsified & falsified.rotate_left(16) != 0;
            }
        }
    }

    fn allows(&self, lemma: &[i32]) -> bool {
        let (negated, lemma) = (mask(&[-lemma[0]]), mask(lemma));
        self.0.iter().all(|other| other & negated == 0 || self.implies(lemma | other & !negated))
    }
}

/// Random steps on the variables of `cnf` and three more, up to a conflict or a limit. An honest
/// proof has only valid lemmas, and deletes only copies and clauses that no unit rests on.
fn random_proof(rng: &mut Rng, cnf: &Cnf, honest: bool) -> (Vec<Step>, bool) {
    let mut reference = Reference(cnf.clauses().map(mask).collect());
    let mut steps = Vec::new();
    for _ in 0..150 {
        if reference.implies(0) {
            steps.push((false, vec![]));
            return (steps, true);
        }
        let old = rng.usize(..reference.0.len());
        let mut clause = unmask(reference.0[old]);
        rng.shuffle(&mut clause);
        if rng.u32(..8) == 0 && reference.0.len() > 1 {
            if !honest || !clause.iter().any(|&literal| reference.implies(mask(&[literal]))) {
                reference.0.swap_remove(old);
                steps.push((true, clause));
            }
            continue;
        }
        if rng.u32(..10) > 0 {
            clause = (0..rng.u32(1..4)).map(|_| random_literal(rng, cnf.num_vars() + 3)).collect();
        }
        if reference.allows(&clause) || !honest && rng.u8(..40) == 0 {
            reference.0.push(mask(&clause));
            steps.push((false, clause));
        }
    }
    (steps, false)
}

#[test]
fn valid_proofs_are_accepted_and_so_is_their_lrat() {
    let mut rng = Rng::with_seed(1);
    let (mut refuted, mut with_rat) = (0, 0);
    for _ in 0..4000 {
        let num_vars = rng.u32(3..9);
        let cnf = random_cnf(&mut rng, num_vars);
        let subject = Subject::new(&cnf);
        let (steps, refutes) = random_proof(&mut rng, &cnf, true);
        for encoding in ENCODINGS {
            let drat = spell(&steps, encoding);
            let outcome = verdict(subject, &drat);
            assert_eq!(outcome.is_ok(), refutes, "{cnf:?} {steps:?} {outcome:?}");
            if refutes {
                let lrat = to_lrat(subject, &drat, encoding);
                assert_eq!(verdict(subject, &lrat), Ok(Format::Lrat), "{cnf:?} {steps:?}");
                refuted += 1;
                let has_candidate = |line: &str| line.split(" 0 ").skip(1).any(|l| l.contains('-'));
                with_rat += usize::from(String::from_utf8_lossy(&lrat).lines().any(has_candidate));
            }
        }
    }
    assert!(refuted > 300 && with_rat > 10, "{refuted} {with_rat}");
}

#[test]
fn nothing_refutes_a_satisfiable_formula() {
    let mut rng = Rng::with_seed(2);
    let mut conflicts = 0;
    for _ in 0..4000 {
        let num_vars = rng.u32(2..8);
        let cnf = random_cnf(&mut rng, num_vars);
        let (steps, refutes) = random_proof(&mut rng, &cnf, false);
        let drat = spell(&steps, *rng.choice(&ENCODINGS).unwrap());
        if verdict(Subject::new(&cnf), &drat).is_ok() {
            assert_eq!(brute_force_models(&cnf).next(), None, "{cnf:?} {steps:?}");
            let lrat = to_lrat(Subject::new(&cnf), &drat, ProofEncoding::Text);
            assert_eq!(verdict(Subject::new(&cnf), lrat), Ok(Format::Lrat), "{cnf:?} {steps:?}");
        } else {
            conflicts += usize::from(refutes);
        }
    }
    assert!(conflicts > 500, "{conflicts}");
}

#[test]
fn proofs_of_a_near_formula_fail_however_they_are_mutated() {
    let mut rng = Rng::with_seed(3);
    let mut tried = 0;
    while tried < 100 {
        let cnf = random_cnf(&mut rng, 7);
        let (steps, true) = random_proof(&mut rng, &cnf, true) else { continue };
        let mut clauses: Vec<Vec<i32>> = cnf.clauses().map(Vec::from).collect();
        clauses[rng.usize(..cnf.len())][0] *= -1;
        let near = Cnf::from_clauses(clauses).unwrap();
        if brute_force_models(&near).next().is_none() {
            continue;
        }
        tried += 1;
        for encoding in ENCODINGS {
            let drat = spell(&steps, encoding);
            for mut proof in [to_lrat(Subject::new(&cnf), &drat, encoding), drat] {
                for _ in 0..30 {
                    assert!(verdict(Subject::new(&near), &proof).is_err(), "{near:?} {proof:?}");
                    let (place, other) = (rng.usize(..proof.len()), rng.usize(..proof.len()));
                    match rng.u32(..4) {
                        0 => proof[place] ^= 1,
                        1 => proof[place] = proof[other],
                        2 if proof.len() > 1 => drop(proof.remove(place)),
                        _ => proof.insert(place, proof[other]),
                    }
                }
            }
        }
    }
}

#[test]
fn a_deleted_unit_or_reason_does_not_license_its_negation() {
    let cnf = Cnf::from_clauses([&[1][..], &[-1, 2], &[-2, 3, 4], &[-2, 3, -4]]).unwrap();
    for proof in ["d 1 0\n-1 0\n0\n", "d -1 2 0\n-2 0\n0\n", "3 0\nd 3 0\nd -2 3 4 0\n-3 0\n0\n"] {
        assert!(verdict(Subject::new(&cnf), proof).unwrap_err().contains("not RAT"), "{proof}");
    }
}

#[test]
fn a_refusal_names_the_step_and_the_reason() {
    let cnf = all_sign_patterns();
    for (proof, reason) in [
        (&b""[..], "the proof ends without a conflict"),
        (b"3 1 0\n0\n", "step 2: the empty clause does not follow"),
        (b"3 0\n-3 0\n0\n", "step 2: lemma [-3] does not follow"),
        (b"d 1 2 0\n1 0\n", "step 2: lemma [1] does not follow by unit propagation; nor does its"),
        (b"1 0\n2", "step 2: the proof ends in the middle"),
        (b"1 0\n2 x 0", "step 2: line 2, column 3: expected a number, found 'x'"),
        (b"1 99999999999999999999 0", "a number below 2^62"),
        (b"a\x02\0a\x84", "step 2: the proof ends in the middle"),
        (b"a\x03\0q", "step 2: expected 'a' or 'd'"),
        (b"5 1 0 1 2 0\n", "the proof ends without the empty clause"),
        (b"5 1 0 1 9 0\n", "step 1: clause 5, [1]: hint 9 names no clause"),
        (b"4 d 2 0\n5 1 0 1 2 0\n", "step 2: clause 5, [1]: hint 2 names no clause"),
        (b"5 0 1 2 0\n", "hint 1 is neither unit nor false"),
        (b"5 1 0 0\n", "on resolving with clause"),
        (b"5 1 0 1 2 0\n5 0 5 3 4 0\n", "identifier is in use"),
        (b"s UNSATISFIABLE\n", "only a DRAT or LRAT proof"),
        (b"s SATISFIABLE\nv 1 2 0\n", "does not satisfy clause 4, [-1 -2]"),
        (b"v 1 2\nv -1 0\n", "line 2, column 3: the model has both 1 and -1"),
    ] {
        let refusal = verdict(Subject::new(&cnf), proof).unwrap_err();
        assert!(refusal.contains(reason), "{}: {refusal}", proof.escape_ascii());
    }
}

#[test]
fn extension_variables_may_have_any_number() {
    let cnf = all_sign_patterns();
    let big = 1i64 << 60;
    let proof = format!("{big} -1 0\n-{big} 1 0\nd 7 8 0\n{big} 0\n0\n");
    let lrat = to_lrat(Subject::new(&cnf), proof.as_bytes(), ProofEncoding::Text);
    assert!(String::from_utf8_lossy(&lrat).contains(&big.to_string()));
    assert_eq!(verdict(Subject::new(&cnf), lrat), Ok(Format::Lrat));
}

#[test]
fn lrat_is_recognised_behind_a_long_first_deletion() {
    let mut cnf = all_sign_patterns();
    (3..40_000).for_each(|var| cnf.push(&[var, var + 1]).unwrap());
    for encoding in ENCODINGS {
        let lrat = to_lrat(Subject::new(&cnf), b"1 0\n0\n", encoding);
        assert_eq!(verdict(Subject::new(&cnf), lrat), Ok(Format::Lrat));
    }
}

#[test]
fn bytes_that_fit_two_formats_are_tried_as_both() {
    // As LRAT, the first literals are identifiers and every other lemma is a list of hints.
    let cnf = Cnf::from_clauses([[-53, -52], [-53, 54], [-53, -54], [53, 52], [-52, 53]]).unwrap();
    for lemmas in [&[&[53][..], &[]][..], &[&[60], &[-53], &[]], &[&[-53], &[], &[]]] {
        let steps: Vec<Step> = lemmas.iter().map(|lemma| (false, lemma.to_vec())).collect();
        let drat = spell(&steps, ProofEncoding::Binary);
        assert_eq!(verdict(Subject::new(&cnf), &drat), Ok(Format::Drat), "{lemmas:?}");
        let lrat = to_lrat(Subject::new(&cnf), &drat, ProofEncoding::Binary);
        assert_eq!(verdict(Subject::new(&cnf), lrat), Ok(Format::Lrat));
    }
    let cnf = all_sign_patterns();
    for (proof, format) in [
        (&b"7 1 0 1 0\n0\n"[..], Format::Drat),
        (b"1 0 0\n", Format::Drat),
        (b"5 1 0\n1 2 0\n6 0\n5 3 4 0\n", Format::Lrat),
        (b"d \0a\x02\0", Format::Drat),
        (b"a\nv \x02\0a\x02\0", Format::Drat),
        (b"d\0a\x02\0a\0", Format::Drat),
        (b"d\0d\0a\x02\0", Format::Drat),
        (b"d 9 0\nc \0\n1 0\n", Format::Drat),
        (b"a banner\ns SATISFIABLE\nv 1 0\n", Format::Model),
    ] {
        let satisfiable = Cnf::from_clauses([[1]]).unwrap();
        let subject = Subject::new(if format == Format::Model { &satisfiable } else { &cnf });
        assert_eq!(verdict(subject, proof), Ok(format), "{}", proof.escape_ascii());
    }
}

#[test]
fn binary_lrat_whose_hints_all_look_like_drat_is_verified() {
    // Hint 50 is the byte of `d`.
    let cnf = Cnf::from_clauses((1..50).map(|var| vec![var, 60]).chain([vec![]])).unwrap();
    let long: Vec<u8> = b"af\x02\0d\0df\0".repeat(20_000);
    for start in [&[][..], &long] {
        assert_eq!(verdict(Subject::new(&cnf), [start, b"af\0d\0"].concat()), Ok(Format::Lrat));
    }
}

#[test]
fn a_long_proof_is_not_read_ahead() {
    let cnf = all_sign_patterns();
    let lrat: String = (5..9000).map(|id| format!("{id} 1 0 1 2 0\n")).collect();
    for (start, reading) in [
        (lrat.into_bytes(), (Format::Lrat, ProofEncoding::Text)),
        (b"d 7 8 0\n".repeat(20_000), (Format::Drat, ProofEncoding::Text)),
        (b"a\x20\x02\0".repeat(20_000), (Format::Drat, ProofEncoding::Binary)),
        (b"a\x0a\x02\0\x02\x04\0d\x0a\0".repeat(9000), (Format::Lrat, ProofEncoding::Binary)),
        (b"v 1 2\n".repeat(20_000), (Format::Model, ProofEncoding::Text)),
    ] {
        let mut source = std::io::Cursor::new(start.repeat(4));
        let control = &mut Control::unlimited();
        let found =
            try_readings(Subject::new(&cnf), Input::new(&mut source), control, |r, _, _| Ok(r));
        assert_eq!(found.unwrap(), reading);
        assert!(source.position() <= 1 << 16, "{reading:?}");
    }
}

#[test]
fn a_solvers_lines_may_surround_the_proof() {
    let cnf = all_sign_patterns();
    let satisfiable = Cnf::from_clauses([[1, 2], [1, -2], [-1, 2]]).unwrap();
    let long = "c a long banner\n".repeat(9000);
    let steps = [(false, vec![1]), (false, vec![])];
    for encoding in ENCODINGS {
        let drat = spell(&steps, encoding);
        let lrat = to_lrat(Subject::new(&cnf), &drat, encoding);
        for (proof, format) in [(drat, Format::Drat), (lrat, Format::Lrat)] {
            for before in ["", "c d\r\n\n", "s UNSATISFIABLE\no proof DRUP\n", &long] {
                for after in ["", "s UNSATISFIABLE\nc 0.1 s", "\ns UNSATISFIABLE\r\n", &long] {
                    let output = [before.as_bytes(), &proof, after.as_bytes()].concat();
                    assert_eq!(verdict(Subject::new(&cnf), &output), Ok(format));
                    assert!(verdict(Subject::new(&satisfiable), &output).is_err());
                }
            }
        }
        let lemmas = spell(&steps[..1], encoding);
        let answer = |lines: &str| {
            verdict(Subject::new(&satisfiable), [&lemmas[..], lines.as_bytes()].concat())
        };
        assert_eq!(answer("s SATISFIABLE\nv 1\nv 2 0\nc done\n"), Ok(Format::Model));
        assert!(answer("s SATISFIABLE\nv 1 -2 0\n").unwrap_err().contains("does not satisfy"));
        assert!(answer("s UNSATISFIABLE\n").unwrap_err().contains("without a conflict"));
    }
}

#[test]
fn models_are_checked_with_assumptions_and_auxiliary_variables() {
    let input = Input::from_bytes(b"x1 2 3 4 5 6 7 0\n");
    let document =
        crate::formats::dimacs::read(input, Default::default(), &mut Control::unlimited()).unwrap();
    let subject = Subject { auxiliary: document.auxiliary, ..Subject::new(&document.cnf) };
    let odd = "banner\nc note\ns SATISFIABLE\nv 1 -2 3\nv -4 5 -6 -7 0\n";
    assert_eq!(verdict(subject, odd), Ok(Format::Model));
    assert_eq!(verdict(subject, "SAT\n1 2 3 4 5 6 7 0\n"), Ok(Format::Model));
    assert!(verdict(subject, "SAT\n1 2 3 4 5 6 -7 0\n").is_err());
    assert!(verdict(subject, "s SATISFIABLE\n").is_err());
    assert!(verdict(Subject { assumptions: &[2], ..subject }, odd).is_err());
    assert!(verdict(Subject { auxiliary: 0, ..subject }, odd).is_err());
}

#[test]
fn a_check_can_be_stopped() {
    let (cnf, flag) = (all_sign_patterns(), AtomicBool::new(true));
    let mut control = Control::unlimited();
    control.interrupt = Some(&flag);
    let outcome = check(Subject::new(&cnf), Input::from_bytes(b"1 0\n0\n"), &mut control);
    assert!(matches!(outcome, Err(CheckError::Read(ReadError::Stopped))));
}

#[test]
fn proof_files_hold_the_refutation_under_assumptions() {
    let mut rng = Rng::with_seed(4);
    let folder = tempfile::tempdir().unwrap();
    let names = [("p.drat", Format::Drat), ("p.lrat", Format::Lrat), ("p.LRAT.gz", Format::Lrat)];
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    for round in 0..120 {
        let cnf = random_cnf(&mut rng, 30);
        let assumptions = &[random_literal(&mut rng, 30), random_literal(&mut rng, 30)];
        let (name, format) = names[round % 3];
        let path = folder.path().join(name);
        fs::write(&path, "old").unwrap();
        let (file, mut writer) = ProofFile::create(&path, ENCODINGS[round % 2]).unwrap();
        let options = dpll::Options::default();
        let outcome = dpll::solve(&cnf, assumptions, options, Some(&mut writer), control, stats);
        if let Outcome::Unsat(_) = outcome.unwrap() {
            file.finish(&cnf, assumptions, control).unwrap();
            let subject = Subject { assumptions, ..Subject::new(&cnf) };
            assert_eq!(verdict(subject, fs::read(&path).unwrap()), Ok(format));
        } else {
            drop((file, writer));
            assert_eq!(fs::read(&path).unwrap(), b"old");
        }
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), names.len());
    assert!(ProofFile::create(&folder.path().join("missing/p.lrat"), ProofEncoding::Text).is_err());
}

#[test]
fn a_proof_log_is_complete_after_each_flush() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.drat");
    let mut writer = open_log(&path, ProofEncoding::Text).unwrap();
    writer.log(Rule::Implied, [1, -2]);
    writer.flush().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"1 -2 0\n");
    for name in ["log.lrat", "log.drat.xz"] {
        assert!(open_log(&folder.path().join(name), ProofEncoding::Text).is_err());
    }
}
