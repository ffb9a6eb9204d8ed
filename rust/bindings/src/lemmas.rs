//! Learned clauses as they travel: little-endian words, with the sender, the glue, the size and the
//! literals of each. So runs of them can be joined, and cut between two clauses.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::engines::cdcl::Lemma;

/// The sender of what no worker has.
pub const NOBODY: i32 = -1;

pub fn pack(lemmas: &[Lemma], sender: i32) -> Vec<u8> {
    let words = lemmas.iter().flat_map(|Lemma { glue, literals }| {
        [sender, *glue as i32, literals.len() as i32].into_iter().chain(literals.iter().copied())
    });
    words.flat_map(i32::to_le_bytes).collect()
}

/// Without those that `reader` has sent.
pub fn unpack(bytes: &[u8], reader: Option<i32>) -> PyResult<Vec<Lemma>> {
    let words = Vec::from_iter(bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)));
    let (mut rest, mut lemmas) = (&words[..], Vec::new());
    while let [sender, glue @ (0..), size @ (1..), tail @ ..] = rest
        && let Some((literals, tail)) = tail.split_at_checked(*size as usize)
    {
        if reader != Some(*sender) {
            lemmas.push(Lemma { glue: *glue as u32, literals: literals.to_vec() });
        }
        rest = tail;
    }
    match rest.is_empty() && bytes.len().is_multiple_of(4) {
        true => Ok(lemmas),
        false => Err(PyValueError::new_err("the learned clauses are damaged")),
    }
}

/// The best of them, with up to `most` literals in all, as nobody's.
#[pyfunction]
pub fn best_lemmas(bytes: &[u8], most: usize) -> PyResult<Vec<u8>> {
    let mut lemmas = unpack(bytes, None)?;
    Lemma::keep_best(&mut lemmas, most);
    Ok(pack(&lemmas, NOBODY))
}
