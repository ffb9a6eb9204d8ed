//! Choosing between clauses and native propagation for a constraint.
//!
//! Clauses bring variables for partial counts, which search can learn about, so they are used where
//! they are few. Native propagation takes no room, but it needs weights that fit a machine word.

pub(crate) mod adders;
pub mod integers;
mod modulo;
pub(crate) mod totalizer;

pub use modulo::encode_at_most_modulo;
pub use totalizer::{Count, Totalizer};

use crate::base::{Control, Shortage, Stopped};
use crate::problem::{Constraint, Problem};

/// Up to this many literals exclude each other pair by pair.
const MAX_PAIRWISE: usize = 11;
/// A totalizer has about literals × width clauses. Past both limits it is not built.
const MAX_WIDTH: usize = 4;
const MAX_CLAUSES: usize = 20_000;
/// The same where there must be clauses. Past both limits they are adders, which propagate less.
const MAX_FORCED_WIDTH: usize = 32;
const MAX_FORCED_CLAUSES: usize = 1_000_000;
/// Clauses between two requests for memory.
const PROBE_INTERVAL: usize = 1 << 12;
/// What a sink may take at once, when its arrays double.
const BYTES_PER_CLAUSE: usize = 80;

/// Where an encoding goes.
pub trait Sink {
    /// A variable that nothing else uses.
    fn fresh(&mut self) -> i32;
    fn add(&mut self, clause: &[i32]);

    /// Takes a constraint whose weights fit a machine word as it is, and tells whether it can.
    fn take_whole(&mut self, _: &Constraint) -> bool {
        false
    }

    /// Whether the rest of a long encoding may be left out, since nobody will use it.
    fn has_stopped(&self) -> bool {
        false
    }
}

/// A sink that keeps to the limits of a job. Once stopped, what it has written is incomplete.
pub struct Watched<'a, 'c, S> {
    sink: &'a mut S,
    control: &'a mut Control<'c>,
    clauses: usize,
}

impl<'a, 'c, S> Watched<'a, 'c, S> {
    pub fn new(sink: &'a mut S, control: &'a mut Control<'c>) -> Self {
        Self { sink, control, clauses: 0 }
    }
}

impl<S: Sink> Sink for Watched<'_, '_, S> {
    fn fresh(&mut self) -> i32 {
        self.sink.fresh()
    }

    fn add(&mut self, clause: &[i32]) {
        self.clauses += 1;
        if self.clauses.is_multiple_of(PROBE_INTERVAL) {
            _ = self.control.require(Shortage::probe(BYTES_PER_CLAUSE * self.clauses));
        }
        if self.control.spend(4 + clause.len()).is_ok() {
            self.sink.add(clause);
        }
    }

    fn take_whole(&mut self, constraint: &Constraint) -> bool {
        self.sink.take_whole(constraint)
    }

    fn has_stopped(&self) -> bool {
        self.control.has_stopped()
    }
}

/// [Encodes](encode) all of `problem` but its clauses, and tells whether the sink took it all.
pub(crate) fn encode_constraints(
    problem: &Problem,
    sink: &mut impl Sink,
    control: &mut Control,
) -> Result<bool, Stopped> {
    let mut watched = Watched::new(sink, control);
    for constraint in problem.constraints.iter() {
        if !encode(constraint, &mut watched) {
            return Ok(false);
        }
        watched.control.spend(4 + constraint.terms().len())?;
    }
    if control.has_stopped() { Err(Stopped) } else { Ok(true) }
}

/// Writes clauses for `constraint`, or offers it whole if it is best propagated natively.
/// Tells whether the sink has it now.
pub fn encode(constraint: &Constraint, sink: &mut dyn Sink) -> bool {
    let Some((terms, bound)) = constraint.narrow() else {
        let digits = adders::binary_sum(constraint.terms(), sink);
        adders::require_at_least(&digits, constraint.bound(), sink);
        return true;
    };
    if bound == 0 {
        return true;
    }
    // Each of the heaviest suffices alone, as the condition of a conditional constraint does.
    let (heavy, light) = terms.split_at(terms.partition_point(|term| term.0 == bound));
    let mut escapes: Vec<i32> = heavy.iter().map(|term| term.1).collect();
    let slack = light.iter().map(|term| term.0).sum::<i64>() - bound;
    if slack < 0 {
        sink.add(&escapes);
        return true;
    }
    // How many of the others may be false, if that is all that matters.
    let (heaviest, lightest) = (light[0].0, light[light.len() - 1].0);
    let allowed = (slack / heaviest) as usize;
    let width = (allowed + 1).min(light.len() - allowed);
    if allowed as i64 != slack / lightest || width > MAX_WIDTH && width * light.len() > MAX_CLAUSES
    {
        return sink.take_whole(constraint);
    }
    if escapes.len() > 1 {
        let any = sink.fresh();
        escapes.push(-any);
        sink.add(&std::mem::replace(&mut escapes, vec![any]));
    }
    let counted: Vec<i32> = light.iter().map(|term| -term.1).collect();
    at_most(allowed, &counted, escapes.pop(), sink);
    true
}

/// Writes clauses for "at most `k` of the literals", however many they are. Literals may repeat.
pub fn encode_at_most(k: usize, literals: &[i32], sink: &mut dyn Sink) {
    let Some(false_ones @ 1..) = literals.len().checked_sub(k) else { return };
    let width = (k + 1).min(false_ones);
    if width <= MAX_FORCED_WIDTH || width * literals.len() <= MAX_FORCED_CLAUSES {
        return at_most(k, literals, None, sink);
    }
    let terms = Vec::from_iter(literals.iter().map(|&literal| (1.into(), -literal)));
    let digits = adders::binary_sum(&terms, sink);
    adders::require_at_least(&digits, &false_ones.into(), sink);
}

/// At most `k` of the literals, which are more, unless `escape` is true.
fn at_most(k: usize, literals: &[i32], escape: Option<i32>, sink: &mut dyn Sink) {
    let mut clause = Vec::new();
    let mut forbid = |together: &[i32], sink: &mut dyn Sink| {
        clause.clear();
        clause.extend(together.iter().map(|literal| -literal).chain(escape));
        sink.add(&clause);
    };
    match k {
        0 => literals.iter().for_each(|&literal| forbid(&[literal], sink)),
        _ if k + 1 == literals.len() => forbid(literals, sink),
        1 if literals.len() <= MAX_PAIRWISE => {
            for (index, &literal) in literals.iter().enumerate() {
                literals[..index].iter().for_each(|&other| forbid(&[other, literal], sink));
            }
        }
        // A ladder (Sinz): each rung is true if an earlier literal is.
        1 => {
            let mut rung = literals[0];
            for &literal in &literals[1..literals.len() - 1] {
                forbid(&[rung, literal], sink);
                let next = sink.fresh();
                [rung, literal].into_iter().for_each(|below| sink.add(&[-below, next]));
                rung = next;
            }
            forbid(&[rung, literals[literals.len() - 1]], sink);
        }
        _ => {
            let mut totalizer = Totalizer::default();
            let count = totalizer.count(literals);
            let too_many = totalizer.at_least(count, k + 1, sink);
            forbid(&[too_many], sink);
        }
    }
}
