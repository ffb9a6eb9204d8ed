//! Bounds that creep around a cycle of sums, as under x < y < x.
//!
//! The sums on the cycle are added up so that its numbers cancel. The result says at once where the
//! creeping would end.

use num_integer::Integer;

use super::bounds::{Bounds, Crossed, NO_CHANGE, Side};
use super::sums::{Inequality, Sums, cap, slack};

const MAX_TERMS: usize = 64;
/// Keeps all products within 128 bits.
const MAX_WEIGHT: i64 = 1 << 24;

/// Looks behind the change at `index`, and tells whether that has led to something new.
pub fn shortcut(mut index: u32, sums: &Sums, bounds: &mut Bounds) -> Result<bool, Crossed> {
    let copy = |guard, terms: &[(i64, Side)], most| {
        let is_small = terms.len() <= MAX_TERMS && terms.iter().all(|term| term.0 < MAX_WEIGHT);
        is_small.then(|| Inequality { guard, terms: terms.to_vec(), most })
    };
    let behind = |index: u32| sums.view(bounds.changes[index as usize].cause, copy).flatten();
    let (start, Some(mut total)) = (bounds.changes[index as usize].side, behind(index)) else {
        return Ok(false);
    };
    let mut guards = vec![total.guard];
    loop {
        let changes = total.terms.iter().map(|term| (bounds.change_before(term.1, index), *term));
        let recent = changes.filter(|each| each.0 != NO_CHANGE && each.0 as usize >= bounds.round);
        let Some((earlier, pivot)) = recent.max() else { return Ok(false) };
        let Some(next) = behind(earlier) else { return Ok(false) };
        let is_closed = next.terms.iter().any(|term| term.1 == start);
        guards.push(next.guard);
        let Some(sum) = cancelled(&total, pivot, &next) else { return Ok(false) };
        (total, index) = (sum, earlier);
        if is_closed {
            break;
        }
    }
    bounds.ticks += 4 * guards.len();
    let (slack, before) = (slack(&total, bounds), bounds.changes.len());
    let explain = |skipped: Option<Side>, bounds: &mut Bounds| {
        guards.iter().for_each(|&guard| bounds.because((guard, 1)));
        let others = total.terms.iter().filter(|term| Some(term.1) != skipped);
        others.for_each(|term| bounds.because((term.1, bounds.lower(term.1))));
    };
    if slack < 0 {
        explain(None, bounds);
        bounds.fail()?;
    }
    for &term in &total.terms {
        if let Some(most) = cap(term, slack, bounds) {
            explain(Some(term.1), bounds);
            bounds.conclude((term.1 ^ 1, -most))?;
        }
    }
    Ok(bounds.changes.len() > before)
}

/// The combination of the two that lacks the `pivot` of the first, unless it is too large.
fn cancelled(first: &Inequality, pivot: (i64, Side), second: &Inequality) -> Option<Inequality> {
    let opposite = second.terms.iter().find(|term| term.1 == pivot.1 ^ 1)?.0;
    let signed = |factor: i64| {
        move |&(weight, side): &(i64, Side)| {
            (side & !1, if side & 1 == 0 { factor * weight } else { -factor * weight })
        }
    };
    let mut terms = Vec::from_iter(
        first.terms.iter().map(signed(opposite)).chain(second.terms.iter().map(signed(pivot.0))),
    );
    terms.sort_unstable();
    let merged = terms
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same.iter().map(|x| x.1).sum::<i64>(), same[0].0));
    let merged = Vec::from_iter(merged.filter(|term| term.0 != 0));
    let divisor = merged.iter().fold(0, |divisor, term| term.0.gcd(&divisor)).max(1);
    let most = first
        .most
        .checked_mul(opposite.into())?
        .checked_add(second.most.checked_mul(pivot.0.into())?)?;
    let terms = Vec::from_iter(
        merged
            .iter()
            .map(|&(weight, side)| (weight.abs() / divisor, side | Side::from(weight < 0))),
    );
    let is_small = terms.len() <= MAX_TERMS && terms.iter().all(|term| term.0 < MAX_WEIGHT);
    is_small.then(|| Inequality {
        guard: first.guard,
        terms,
        most: Integer::div_floor(&most, &divisor.into()),
    })
}
