//! Finding the XOR constraints whose clauses are all present.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::base::{Lists, Lit, Meter, Stopped, Var};

/// A longer constraint would take more than 2,048 clauses.
const MAX_LENGTH: usize = 12;

pub struct Xors {
    pub variables: Lists<Var>,
    /// Whether an odd number of each constraint's variables is true.
    pub is_odd: Vec<bool>,
}

/// The clauses must be sorted, and none may be empty.
pub fn recover(clauses: &Lists<Lit>, meter: &mut Meter) -> Result<Xors, Stopped> {
    let clause = |key: u64| &clauses[key as u32 as usize];
    let mut keys = candidates(clauses, meter)?;
    meter.spend(keys.len())?;
    keys.sort_unstable();

    let mut xors = Xors { variables: Lists::default(), is_odd: Vec::new() };
    let mut patterns = Vec::new();
    for group in keys.chunk_by(|first, second| first >> 32 == second >> 32) {
        meter.spend(group.len())?;
        let variables = clause(group[0]).iter().map(|lit| lit.var());
        patterns.clear();
        for other in group.iter().map(|&key| clause(key)) {
            if other.iter().map(|lit| lit.var()).eq(variables.clone()) {
                patterns.push(other.iter().fold(0u32, |signs, lit| signs << 1 | lit.code() & 1));
            }
        }
        patterns.sort_unstable();
        patterns.dedup();
        // A clause forbids the assignment that makes exactly its negated variables true.
        for forbidden in [0, 1] {
            let count = patterns.iter().filter(|signs| signs.count_ones() % 2 == forbidden).count();
            if count == 1 << (variables.len() - 1) {
                xors.variables.push(variables.clone());
                xors.is_odd.push(forbidden == 0);
            }
        }
    }
    Ok(xors)
}

/// The clauses whose variables may be shared by enough others, each as a hash above its index.
fn candidates(clauses: &Lists<Lit>, meter: &mut Meter) -> Result<Vec<u64>, Stopped> {
    let short = clauses.iter().zip(0u64..).filter(|(clause, _)| clause.len() <= MAX_LENGTH);
    let mut counts = vec![0u8; (4 * clauses.len()).next_power_of_two()];
    let mask = counts.len() - 1;
    for (clause, _) in short.clone() {
        meter.spend(1)?;
        let count = &mut counts[hash_variables(clause) as usize & mask];
        *count = count.saturating_add(1);
    }
    meter.scan(clauses.len())?;
    let keys = short.filter_map(|(clause, index)| {
        let hash = hash_variables(clause);
        let needed = (1 << (clause.len() - 1)).min(u32::from(u8::MAX));
        (u32::from(counts[hash as usize & mask]) >= needed).then_some(u64::from(hash) << 32 | index)
    });
    Ok(keys.collect())
}

fn hash_variables(clause: &[Lit]) -> u32 {
    let mut hasher = FxHasher::default();
    clause.iter().for_each(|lit| hasher.write_u32(lit.code() | 1));
    hasher.finish() as u32
}
