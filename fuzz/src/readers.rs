use satcore::check::{self, Format, Problem};
use satcore::files::Input;
use satcore::{Cnf, Control, ProofEncoding, dimacs};

/// Whatever is read must be written so that it reads back the same, even in strict mode.
pub fn dimacs(bytes: &[u8]) {
    let control = &mut Control::unlimited();
    _ = dimacs::is_dimacs(&mut Input::from_bytes(bytes), control);
    let strict = dimacs::read(Input::from_bytes(bytes), true, control);
    let Ok(document) = dimacs::read(Input::from_bytes(bytes), false, control) else {
        return assert!(strict.is_err());
    };
    assert_eq!(strict.is_ok(), document.warnings.is_empty());
    let mut text = Vec::new();
    dimacs::write(&document, &mut text, control).unwrap();
    let again = dimacs::read(Input::from_bytes(&text), true, control).unwrap();
    assert_eq!(again, dimacs::Document { warnings: Vec::new(), weighted: false, ..document });
}

/// The first byte says which of the eight clauses over three variables are there. With one missing
/// the formula has a model, and no proof may pass; with all, no model may.
pub fn proofs(bytes: &[u8]) {
    let Some((&present, proof)) = bytes.split_first() else { return };
    let clause =
        |signs: u8| [1, 2, 3].map(|var| if signs >> (var - 1) & 1 == 1 { -var } else { var });
    let cnf = Cnf::from_clauses((0..8).filter(|i| present >> i & 1 == 1).map(clause)).unwrap();
    let (problem, control) = (Problem::new(&cnf), &mut Control::unlimited());
    let Ok(format) = check::check(problem, Input::from_bytes(proof), control) else { return };
    assert_eq!(format == Format::Model, present != u8::MAX);
    if format == Format::Drat {
        for encoding in [ProofEncoding::Text, ProofEncoding::Binary] {
            let mut lrat = Vec::new();
            check::elaborate(problem, Input::from_bytes(proof), &mut lrat, encoding, control)
                .unwrap();
            assert_eq!(
                check::check(problem, Input::from_bytes(&lrat), control).unwrap(),
                Format::Lrat
            );
        }
    }
}
