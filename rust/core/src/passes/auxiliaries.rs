//! Undoing what encodings add, so that the passes see the same formula however it was written.
//!
//! Each step resolves away all variables of one kind, so it keeps the models of the others and every
//! symmetry. Each new clause follows by propagation, and propagates no more than the old ones did.

use crate::base::hashing::clause_hash;
use crate::base::{Lists, Lit, Meter, Stopped, UnionFind, Var};
use crate::reason::formula::Formula;

/// Spelling out implications may make this many clauses for each of the formula.
const MAX_GROWTH: usize = 30;

/// A step gives `None` if it would change nothing, or would need more than propagation.
type Step = fn(&Formula, &mut Meter) -> Result<Option<Lists<Lit>>, Stopped>;

impl Formula {
    /// With one name for equivalent literals, and with clauses that were cut into pieces whole again.
    pub fn rejoined(&self, meter: &mut Meter) -> Result<Option<Self>, Stopped> {
        self.after(&[drop_pure, merge_equivalents::<true>, join_pieces], meter)
    }

    /// The same, and with at-most-one constraints spelled out in pairs.
    pub fn spelled_out(&self, meter: &mut Meter) -> Result<Option<Self>, Stopped> {
        self.after(
            &[drop_pure, merge_equivalents::<false>, bypass_implications, join_pieces],
            meter,
        )
    }

    fn after(&self, steps: &[Step], meter: &mut Meter) -> Result<Option<Self>, Stopped> {
        let mut changed = None;
        for step in steps {
            if let Some(clauses) = step(changed.as_ref().unwrap_or(self), meter)? {
                changed = Some(self.with_clauses(clauses));
            }
        }
        changed
            .map(|formula: Self| Ok(self.with_clauses(distinct(&formula.clauses, meter)?)))
            .transpose()
    }
}

fn distinct(clauses: &Lists<Lit>, meter: &mut Meter) -> Result<Lists<Lit>, Stopped> {
    meter.spend(2 * clauses.len())?;
    // Sorted keys take a fifth of the memory of a set of clauses.
    let keyed = clauses.iter().zip(0..).map(|(clause, index)| (clause_hash(clause) as u32, index));
    let mut keys: Vec<(u32, u32)> = keyed.collect();
    keys.sort_unstable();
    let mut is_repeated = vec![false; clauses.len()];
    for group in keys.chunk_by(|a, b| a.0 == b.0) {
        for (before, &(_, index)) in group.iter().enumerate() {
            let is_same = |other: &(u32, u32)| clauses[other.1 as usize] == clauses[index as usize];
            is_repeated[index as usize] = group[..before].iter().any(is_same);
        }
    }
    drop(keys);
    Ok(clauses.iter().zip(is_repeated).filter(|pair| !pair.1).map(|pair| pair.0).collect())
}

/// Adds `clause` unless it is a tautology. Tells whether it was free of repeated literals.
fn push_sorted(clause: &mut [Lit], clauses: &mut Lists<Lit>) -> bool {
    clause.sort_unstable();
    if clause.windows(2).any(|pair| pair[0] == !pair[1]) {
        return true;
    }
    clauses.push(clause.iter().copied());
    clause.windows(2).all(|pair| pair[0] != pair[1])
}

/// Removes the variables that have one sign only, such as the outputs of a counter that nothing reads.
fn drop_pure(formula: &Formula, meter: &mut Meter) -> Result<Option<Lists<Lit>>, Stopped> {
    let mut counts = vec![0u32; formula.num_literals()];
    meter.scan(formula.clauses.items().len())?;
    formula.clauses.items().iter().for_each(|lit| counts[lit.index()] += 1);
    let mut pure =
        Vec::from_iter((0..counts.len()).filter(|&lit| counts[lit] > 0 && counts[lit ^ 1] == 0));
    if pure.is_empty() {
        return Ok(None);
    }
    let occurrences = formula.occurrences(|_| true, meter)?;
    let mut stays = vec![true; formula.clauses.len()];
    while let Some(lit) = pure.pop() {
        meter.spend(1 + occurrences[lit].len())?;
        for &index in &occurrences[lit] {
            if std::mem::take(&mut stays[index as usize]) {
                for other in formula.clauses[index as usize].iter().map(|other| other.index()) {
                    counts[other] -= 1;
                    pure.extend((counts[other] == 0).then_some(other ^ 1));
                }
            }
        }
    }
    Ok(Some(formula.clauses.iter().zip(stays).filter(|pair| pair.1).map(|pair| pair.0).collect()))
}

/// With `KEEPS_SIGNS`, no variable comes to have both signs in long clauses. Such an equivalence says
/// that exactly one of two literals holds, which the pigeonhole pass must see.
fn merge_equivalents<const KEEPS_SIGNS: bool>(
    formula: &Formula,
    meter: &mut Meter,
) -> Result<Option<Lists<Lit>>, Stopped> {
    let partners = formula.partners(meter)?;
    meter.scan(2 * partners.items().len())?;
    let (mut classes, mut has_merged) = (UnionFind::new(formula.num_vars()), false);
    let mut is_in_long = vec![false; formula.num_literals()];
    for clause in formula.clauses.iter().filter(|clause| KEEPS_SIGNS && clause.len() > 2) {
        clause.iter().for_each(|lit| is_in_long[lit.index()] = true);
    }
    let mut implier = vec![None; formula.num_literals()];
    for lit in (0..formula.num_vars()).map(|var| Var::from_index(var).positive()) {
        partners[(!lit).index()].iter().for_each(|implied| implier[implied.index()] = Some(lit));
        for &other in partners[lit.index()].iter().filter(|&&l| implier[(!l).index()] == Some(lit))
        {
            let (a, b) = (classes.find(lit), classes.find(!other));
            let signs =
                [(a, b), (!a, !b)].map(|(a, b)| is_in_long[a.index()] || is_in_long[b.index()]);
            if a.var() != b.var() && signs != [true; 2] {
                [a, b]
                    .iter()
                    .for_each(|&l| [is_in_long[l.index()], is_in_long[(!l).index()]] = signs);
                classes.merge(a, b, |_| {});
                has_merged = true;
            }
        }
    }
    if !has_merged {
        return Ok(None);
    }
    meter.spend(formula.clauses.items().len())?;
    let (mut clauses, mut mapped) = (Lists::default(), Vec::new());
    let is_plain = formula.clauses.iter().all(|clause| {
        mapped.clear();
        mapped.extend(clause.iter().map(|&lit| classes.find(lit)));
        push_sorted(&mut mapped, &mut clauses)
    });
    Ok(is_plain.then_some(clauses))
}

/// Removes the variables that only binary clauses have.
fn bypass_implications(
    formula: &Formula,
    meter: &mut Meter,
) -> Result<Option<Lists<Lit>>, Stopped> {
    let (mut stays, mut clauses) = (vec![false; formula.num_vars()], Lists::default());
    meter.scan(formula.clauses.items().len())?;
    for clause in formula.clauses.iter().filter(|clause| clause.len() > 2) {
        clause.iter().for_each(|lit| stays[lit.var().index()] = true);
        clauses.push(clause.iter().copied());
    }
    if formula.clauses.items().iter().all(|lit| stays[lit.var().index()]) {
        return Ok(None);
    }
    let partners = formula.partners(meter)?;
    let (mut reached_from, mut open) = (vec![None; formula.num_literals()], Vec::new());
    let literals = (0..formula.num_literals() as u32).map(Lit::from_code);
    for falsified in literals.filter(|lit| stays[lit.var().index()]) {
        open.push(falsified);
        while let Some(next) = open.pop() {
            meter.scan(2 * partners[next.index()].len())?;
            for &implied in &partners[next.index()] {
                if reached_from[implied.index()].replace(falsified) == Some(falsified) {
                    continue;
                }
                match stays[implied.var().index()] {
                    false => open.push(!implied),
                    true if implied == falsified => return Ok(None),
                    true if falsified.var() < implied.var() => clauses.push([falsified, implied]),
                    true => {}
                }
            }
        }
        if clauses.len() > MAX_GROWTH * formula.clauses.len() {
            return Ok(None);
        }
    }
    Ok(Some(clauses))
}

/// Removes the variables that occur once with each sign, not both times in a binary clause.
fn join_pieces(formula: &Formula, meter: &mut Meter) -> Result<Option<Lists<Lit>>, Stopped> {
    let (old, occurrences) = (&formula.clauses, formula.occurrences(|_| true, meter)?);
    let (mut pieces, mut is_link) = (UnionFind::new(old.len()), vec![false; formula.num_vars()]);
    for (var, is_link) in is_link.iter_mut().enumerate() {
        if let (&[a], &[b]) = (&occurrences[2 * var], &occurrences[2 * var + 1])
            && old[a as usize].len() + old[b as usize].len() > 4
        {
            // A variable that closes a ring stays, and makes the whole a tautology.
            *is_link = pieces.join(a as usize, b as usize);
        }
    }
    if !is_link.contains(&true) {
        return Ok(None);
    }
    let literals = old.iter().enumerate().flat_map(|(index, clause)| {
        let whole = pieces.set_of(index);
        clause.iter().filter(|lit| !is_link[lit.var().index()]).map(move |&lit| (whole, lit))
    });
    let (mut wholes, mut clauses) = (meter.group(old.len(), literals)?, Lists::default());
    let is_plain = (0..old.len())
        .all(|index| wholes[index].is_empty() || push_sorted(&mut wholes[index], &mut clauses));
    Ok(is_plain.then_some(clauses))
}
