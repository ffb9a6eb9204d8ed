//! Making one proof of those that several solvers wrote for the same formula.

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Step, for_each_step};
use super::{CheckError, Format};
use crate::base::Control;
use crate::io::Input;
use crate::problem::BadLiteral;
use crate::proof::{ProofEncoding, Rule, Tracer};

/// Writes `parts` one after another, and then `conclusions`.
///
/// Each part is binary DRAT without RAT lemmas. It comes with the number of its solver, counted from
/// 0, and may rest on all before it. Only a solver's deletions of its own lemmas are kept.
pub fn interleave<'a>(
    parts: impl IntoIterator<Item = (usize, Input<'a>)>,
    conclusions: &[Vec<i32>],
    proof: &mut Tracer,
    control: &mut Control,
) -> Result<(), CheckError> {
    let kept: FxHashSet<Vec<i32>> = conclusions.iter().map(|lemma| as_set(lemma.clone())).collect();
    let mut lemmas = Vec::<FxHashMap<Vec<i32>, usize>>::new();
    for (solver, part) in parts {
        lemmas.resize_with(lemmas.len().max(solver + 1), FxHashMap::default);
        let copies = &mut lemmas[solver];
        let copy_step = |step: &Step| {
            let literals = step.items.iter().map(|&literal| BadLiteral::check(literal));
            let clause = as_set(literals.collect::<Result<_, _>>()?);
            let is_lasting = clause.len() < 2 || kept.contains(&clause);
            if !step.deletes {
                proof.log(Rule::Implied, clause.iter().copied());
                if !is_lasting {
                    copies.try_reserve(1)?;
                    *copies.entry(clause).or_default() += 1;
                }
            } else if let Some((clause, count)) = copies.remove_entry(&clause) {
                proof.log(Rule::Deletion, clause.iter().copied());
                copies.extend((count > 1).then_some((clause, count - 1)));
            }
            Ok(())
        };
        for_each_step(part, (Format::Drat, ProofEncoding::Binary), control, |_| (), copy_step)?;
    }
    conclusions.iter().for_each(|lemma| proof.log(Rule::Implied, lemma.iter().copied()));
    Ok(proof.flush()?)
}

fn as_set(mut clause: Vec<i32>) -> Vec<i32> {
    clause.sort_unstable();
    clause.dedup();
    clause
}
