//! Variables whose value follows from the shown variables around them.
//!
//! Such a variable never tells two models apart, so it may be shown or hidden as suits the search.

use crate::base::{Lit, Meter, Stopped, Var};
use crate::tasks::count::problem::Problem;

/// Branches allowed to one test, which also bounds its recursion.
const MAX_BRANCHES: u32 = 64;
/// Variables with more clauses are not tested again and again.
const MAX_RETESTED: usize = 200;
/// A test searches on this many variables, beside those that binary clauses settle.
const MAX_SEARCHED: usize = 64;

/// Shows the hidden variables that shown ones define, so that the search may branch on them.
pub(super) fn show_defined(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    let occurrences = problem.occurrences();
    let mut is_queued: Vec<bool> = problem.shown.iter().map(|shown| !shown).collect();
    let mut queue: std::collections::VecDeque<_> =
        (0..problem.num_vars()).filter(|&var| is_queued[var]).collect();
    while let Some(var) = queue.pop_front() {
        is_queued[var] = false;
        let all = occurrences[var].iter().map(|&clause| &problem.clauses[clause as usize][..]);
        let clauses = telling(all.clone(), occurrences[var].len());
        meter.spend(clauses.clone().map(<[Lit]>::len).sum())?;
        if is_defined(Var::from_index(var), clauses, &problem.shown) {
            problem.shown[var] = true;
            for other in telling(all, MAX_RETESTED).flatten().map(|literal| literal.var().index()) {
                if !problem.shown[other]
                    && !is_queued[other]
                    && occurrences[other].len() <= MAX_RETESTED
                {
                    is_queued[other] = true;
                    queue.push_back(other);
                }
            }
        }
    }
    Ok(())
}

/// Those that are short enough to help define a variable that has `count` clauses.
pub(super) fn telling<'a>(
    clauses: impl Iterator<Item = &'a [Lit]> + Clone,
    count: usize,
) -> impl Iterator<Item = &'a [Lit]> + Clone {
    clauses.filter(move |clause| clause.len() <= count + MAX_SEARCHED)
}

/// Whether `clauses`, which all hold `var`, leave it at most one value under each assignment to
/// the other shown variables. That is so if they are unsatisfiable once `var` is struck out.
pub(super) fn is_defined<'a>(
    var: Var,
    clauses: impl Iterator<Item = &'a [Lit]> + Clone,
    shown: &[bool],
) -> bool {
    let others = |clause: &'a [Lit]| clause.iter().copied().filter(|l| l.var() != var);
    let clauses = clauses.filter(|clause| others(clause).all(|l| shown[l.var().index()]));
    let mut units: Vec<Lit> = clauses.clone().filter(|c| c.len() == 2).flat_map(others).collect();
    units.sort_unstable();
    let is_true = |literal: Lit| units.binary_search(&literal).is_ok();

    // The units alone settle a conjunction of any width; the rest is searched.
    let (mut vars, mut masks) = (Vec::new(), Vec::new());
    for clause in clauses {
        if others(clause).all(|literal| is_true(!literal)) {
            return true;
        }
        let mut left = others(clause).filter(|&literal| !is_true(!literal));
        let mask = left.try_fold([0u64; 2], |mut mask, literal| {
            if vars.len() < MAX_SEARCHED && !is_true(literal) && !vars.contains(&literal.var()) {
                vars.push(literal.var());
            }
            let bit = vars.iter().position(|&known| known == literal.var())?;
            mask[usize::from(literal.is_negative())] |= 1 << bit;
            Some(mask)
        });
        masks.extend(mask);
    }
    is_refutable(&masks, 0, 0, &mut { MAX_BRANCHES })
}

/// A small DPLL on clauses given as masks of positive and negative variables.
fn is_refutable(clauses: &[[u64; 2]], ones: u64, zeros: u64, branches: &mut u32) -> bool {
    let left = clauses.iter().filter(|[yes, no]| (yes & ones) | (no & zeros) == 0);
    let shortest =
        left.map(|[yes, no]| (yes | no) & !(ones | zeros)).min_by_key(|m| m.count_ones());
    match shortest {
        Some(0) => true,
        Some(free) if *branches > 0 => {
            *branches -= 1;
            let bit = 1 << free.trailing_zeros();
            is_refutable(clauses, ones | bit, zeros, branches)
                && is_refutable(clauses, ones, zeros | bit, branches)
        }
        _ => false,
    }
}
