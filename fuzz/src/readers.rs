use std::time::{Duration, Instant};

use satcore::base::{Control, Options, Stats};
use satcore::check::{self, Format, Subject};
use satcore::formats::Strictness::{Lenient, Normal, Strict};
use satcore::formats::{self, Instance, dimacs, flatzinc, opb, wcnf};
use satcore::io::Input;
use satcore::portfolio::{Method, solve};
use satcore::problem::{Cnf, MAX_VARIABLE, Model};
use satcore::proof::ProofEncoding;

/// Whatever is read must be written so that it reads back the same, even in strict mode.
pub fn dimacs(bytes: &[u8]) {
    let control = &mut Control::unlimited();
    _ = formats::detect(&mut Input::from_bytes(bytes), None, Normal, control);
    let [strict, normal, lenient] = [Strict, Normal, Lenient]
        .map(|level| dimacs::read(Input::from_bytes(bytes), level, control));
    let Ok(document) = lenient else { return assert!(strict.is_err() && normal.is_err()) };
    assert!(strict.is_err() || normal.is_ok());
    assert!(strict.is_ok() || !document.warnings.is_empty());
    let mut text = Vec::new();
    dimacs::write(&document, &mut text, control).unwrap();
    let again = dimacs::read(Input::from_bytes(&text), Strict, control).unwrap();
    // Weights may come back in other terms, and faulty ones are not written.
    let mut second_text = Vec::new();
    dimacs::write(&again, &mut second_text, control).unwrap();
    assert_eq!(text, second_text);
    assert_eq!(again.counting.projection, document.counting.projection);
    assert_eq!(
        (again.cnf, again.auxiliary, again.definitions, again.names),
        (document.cnf, document.auxiliary, document.definitions, document.names)
    );
}

/// The first byte says which of the eight clauses over three variables are there. With one missing
/// the formula has a model, and no proof may pass; with all, no model may.
pub fn proofs(bytes: &[u8]) {
    let Some((&present, proof)) = bytes.split_first() else { return };
    let clause =
        |signs: u8| [1, 2, 3].map(|var| if signs >> (var - 1) & 1 == 1 { -var } else { var });
    let cnf = Cnf::from_clauses((0..8).filter(|i| present >> i & 1 == 1).map(clause)).unwrap();
    let (subject, control) = (Subject::new(&cnf), &mut Control::unlimited());
    let Ok(format) = check::check(subject, Input::from_bytes(proof), control) else { return };
    assert_eq!(format == Format::Model, present != u8::MAX);
    if format == Format::Drat {
        for encoding in [ProofEncoding::Text, ProofEncoding::Binary] {
            let mut lrat = Vec::new();
            check::elaborate(subject, Input::from_bytes(proof), &mut lrat, encoding, control)
                .unwrap();
            assert_eq!(
                check::check(subject, Input::from_bytes(&lrat), control).unwrap(),
                Format::Lrat
            );
        }
    }
}

/// Whatever is read must be written so that an assignment keeps its verdict and its cost.
pub fn weighted(bytes: &[u8]) {
    let control = &mut Control::unlimited();
    for is_wcnf in [true, false] {
        let read = if is_wcnf { wcnf::read } else { opb::read };
        let write = if is_wcnf { wcnf::write } else { opb::write };
        let Ok(document) = read(Input::from_bytes(bytes), Lenient, control) else { continue };
        let num_vars = document.problem.cnf.num_vars();
        // Writing may need one more variable, which is true.
        if num_vars == MAX_VARIABLE {
            continue;
        }
        let mut text = Vec::new();
        write(&document, &mut text, control).unwrap();
        let again = read(Input::from_bytes(&text), Strict, control).unwrap();
        let mut model = Model::new(num_vars + 1);
        let chosen = (1..=num_vars as i32).zip(bytes).filter(|each| each.1 & 1 == 1);
        chosen.map(|each| each.0).chain([num_vars as i32 + 1]).for_each(|each| model.set(each));
        for (var, definition) in (document.num_visible() as i32 + 1..).zip(&document.definitions) {
            model.set(if definition.holds(&model) { var } else { -var });
        }
        let verdict = |document: &Instance| {
            let cost = document.objective.as_ref().map(|objective| objective.cost(&model));
            (document.problem.holds(&model), cost, document.maximize)
        };
        assert_eq!(verdict(&again), verdict(&document));
        assert_eq!(again.names, document.names);
    }
}

/// Whatever is read must be fit to solve, and a solution must be one.
pub fn flatzinc(bytes: &[u8]) {
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    control.deadline = Some(Instant::now() + Duration::from_millis(200));
    let Ok(file) = flatzinc::read(Input::from_bytes(bytes), control) else { return };
    let outcome = solve(&file.problem, &[], Method::Auto, Options::default(), None, control, stats);
    if let Some(model) = outcome.iter().find_map(|outcome| outcome.model()) {
        assert!(file.problem.holds(model));
        assert!(file.solution(model).lines().all(|line| line.ends_with(';')));
    }
}
