//! What the fuzzing targets do with their bytes. A fault is a panic.

mod calls;
mod readers;

pub use calls::calls;
pub use readers::{dimacs, flatzinc, proofs, weighted};

#[test]
fn saved_inputs_pass() {
    for (folder, target) in [
        ("dimacs", dimacs as fn(&[u8])),
        ("proofs", proofs),
        ("calls", calls),
        ("weighted", weighted),
        ("flatzinc", flatzinc),
    ] {
        let folder = format!("{}/inputs/{folder}", env!("CARGO_MANIFEST_DIR"));
        for file in std::fs::read_dir(folder).unwrap() {
            target(&std::fs::read(file.unwrap().path()).unwrap());
        }
    }
}
