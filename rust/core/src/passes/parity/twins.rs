//! Variables that count only together, as where `a | b` was written for each `x` of a formula.
//!
//! If one of two such twins can do the work of both, the other is fixed, and the formula has its
//! old shape again. That loses models, but never the last one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::hashing::scatter;
use crate::base::{Lists, Lit, Meter, Stopped, Var};
use crate::reason::formula::Formula;

/// The few clauses of a gate make twins of its inputs by chance.
const MIN_OCCURRENCES: u32 = 8;
/// One variable in so many must be a twin. Fewer hide too few equations to trouble the search.
const LEAST_PART: usize = 16;
const MAX_PARTNERS: usize = 4;

/// Literals that can all be made true without changing whether `formula` has a model.
pub fn spare_literals(formula: &Formula, meter: &mut Meter) -> Result<Vec<Lit>, Stopped> {
    let pairs = likely_pairs(formula, meter)?;
    if pairs.len() * LEAST_PART < formula.num_vars() {
        return Ok(Vec::new());
    }
    let occurrences = formula.occurrences(|_| true, meter)?;
    // A kept variable is never fixed, so mending a model for one twin cannot undo another's value.
    let (mut spare, mut kept_beside) = (Vec::new(), FxHashMap::default());
    'pairs: for (first, twin) in pairs {
        let kept = kept_beside.entry(first).or_insert_with(|| vec![first]);
        for &other in kept.iter().take(MAX_PARTNERS) {
            if let Some(lit) = spare_value(formula, &occurrences, [other, twin], meter)? {
                spare.push(lit);
                continue 'pairs;
            }
        }
        kept.push(twin);
    }
    Ok(spare)
}

/// A literal of `twin` that any model can be given by changing at most `twin` and `kept`.
fn spare_value(
    formula: &Formula,
    occurrences: &Lists<u32>,
    [kept, twin]: [Var; 2],
    meter: &mut Meter,
) -> Result<Option<Lit>, Stopped> {
    // What the other variables must satisfy of the pair's clauses, once `pair` is true.
    let mut demands = |pair: [Lit; 2]| {
        let mut rests = FxHashSet::<Vec<Lit>>::default();
        for &index in pair.iter().flat_map(|&lit| &occurrences[(!lit).index()]) {
            let clause = &formula.clauses[index as usize];
            meter.spend(2 + clause.len() / 2)?;
            if !pair.iter().any(|lit| clause.contains(lit)) {
                rests.insert(clause.iter().copied().filter(|&lit| !pair.contains(&!lit)).collect());
            }
        }
        Ok(rests)
    };
    let (kept, twin) = (kept.positive(), twin.positive());
    let if_true = [demands([kept, twin])?, demands([!kept, twin])?];
    let if_false = [demands([kept, !twin])?, demands([!kept, !twin])?];
    let mut choices = [(twin, &if_true, &if_false), (!twin, &if_false, &if_true)].into_iter();
    let choice = choices.find(|(_, ours, theirs)| {
        theirs.iter().all(|harder| ours.iter().any(|easier| easier.is_subset(harder)))
    });
    Ok(choice.map(|(lit, ..)| lit))
}

/// Variables that have the same clauses as an earlier one, with both signs or with one, each after
/// the first of its kind.
fn likely_pairs(formula: &Formula, meter: &mut Meter) -> Result<Vec<(Var, Var)>, Stopped> {
    meter.scan(formula.clauses.items().len())?;
    let mut sums = vec![0u64; formula.num_literals()];
    let mut counts = vec![0u32; formula.num_vars()];
    for (clause, hash) in formula.clauses.iter().zip((0..).map(scatter)) {
        for lit in clause {
            sums[lit.index()] = sums[lit.index()].wrapping_add(hash);
            counts[lit.var().index()] += 1;
        }
    }
    let (mut first_with, mut pairs) = (FxHashMap::default(), Vec::new());
    for index in (0..counts.len()).filter(|&index| counts[index] >= MIN_OCCURRENCES) {
        meter.spend(3)?;
        let var = Var::from_index(index);
        let [positive, negative] = [true, false].map(|value| sums[var.with_value(value).index()]);
        let keys = [positive.wrapping_add(negative), positive, negative];
        let keys = keys.map(|sum| (sum, counts[index]));
        match keys.iter().find_map(|key| first_with.get(key)) {
            Some(&kept) => pairs.push((kept, var)),
            None => first_with.extend(keys.map(|key| (key, var))),
        }
    }
    Ok(pairs)
}
