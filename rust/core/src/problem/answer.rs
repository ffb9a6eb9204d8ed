//! What a search returns.

use crate::base::{Control, Shortage, Stats};
use crate::problem::arithmetic::BadNumber;
use crate::problem::{BadLiteral, Cnf};

/// The answer to one call.
#[derive(Clone, Debug)]
pub enum Outcome {
    Sat(Model),
    /// Holds the failed assumptions: none when the clauses alone were refuted.
    Unsat(Vec<i32>),
    /// A limit or an interruption came first.
    Unknown,
}

impl Outcome {
    pub fn model(&self) -> Option<&Model> {
        if let Self::Sat(model) = self { Some(model) } else { None }
    }
}

/// What a thread that helped with a call hands back.
pub(crate) struct Report {
    pub outcome: Outcome,
    pub work: Stats,
    pub shortage: Option<Shortage>,
}

impl Report {
    /// Books the work and any shortage with the caller.
    pub fn deliver(self, control: &mut Control, stats: &mut Stats) -> Outcome {
        stats.absorb(&self.work);
        _ = control.require(self.shortage.map_or(Ok(()), Err));
        self.outcome
    }
}

/// Why a call gave no answer at all.
#[derive(Debug, thiserror::Error)]
pub enum SolveError {
    #[error(transparent)]
    Literal(#[from] BadLiteral),
    #[error(transparent)]
    Number(#[from] BadNumber),
    #[error("cannot write the proof: {0}")]
    Proof(#[from] std::io::Error),
    #[error("a proof cannot account for {0}")]
    Unprovable(&'static str),
}

/// A total assignment that outlives its solver. Variables that were never set are false.
#[derive(Clone, Debug, Default)]
pub struct Model {
    num_vars: u32,
    public: Vec<bool>,
    private: Vec<bool>,
    /// The values of the integers, by name.
    pub numbers: Vec<Option<i64>>,
}

/// Private variables are numbered from here, above anything that a user can name.
pub(crate) const FIRST_PRIVATE: u32 = 1 << 30;

impl Model {
    /// The all-false assignment to variables 1 to `num_vars`.
    pub fn new(num_vars: u32) -> Self {
        // Zeroed memory costs nothing until it is touched, so sparse numbering stays cheap.
        Self { num_vars, public: vec![false; num_vars as usize + 1], ..Self::default() }
    }

    /// Makes `literal` true. Its variable must be private or at most `num_vars`.
    #[inline]
    pub fn set(&mut self, literal: i32) {
        self.assign(literal.unsigned_abs(), literal > 0);
    }

    #[inline]
    pub(crate) fn assign(&mut self, variable: u32, value: bool) {
        if let Some(index) = variable.checked_sub(FIRST_PRIVATE) {
            if self.private.len() <= index as usize {
                self.private.resize(index as usize + 1, false);
            }
            self.private[index as usize] = value;
        } else {
            self.public[variable as usize] = value;
        }
    }

    /// Whether `literal`, public or private, is true.
    #[inline]
    pub fn holds(&self, literal: i32) -> bool {
        let variable = literal.unsigned_abs();
        let value = match variable.checked_sub(FIRST_PRIVATE) {
            Some(index) => self.private.get(index as usize),
            None => self.public.get(variable as usize),
        };
        value.is_some_and(|&value| value) == (literal > 0)
    }

    /// The value of an integer, which is 0 if it was never set.
    pub fn number(&self, name: u32) -> i64 {
        self.numbers.get(name as usize).copied().flatten().unwrap_or(0)
    }

    pub fn set_number(&mut self, name: u32, value: i64) {
        self.numbers.resize(self.numbers.len().max(name as usize + 1), None);
        self.numbers[name as usize] = Some(value);
    }

    /// Whether some literal of `clause` is true.
    #[inline]
    pub fn satisfies(&self, clause: &[i32]) -> bool {
        clause.iter().any(|&literal| self.holds(literal))
    }

    /// An assignment to `num_vars` variables that has the values of the first `kept`, and no others.
    pub(crate) fn cut(&self, kept: u32, num_vars: u32) -> Self {
        let mut model = Self { numbers: self.numbers.clone(), ..Self::new(num_vars) };
        // Pages without a true variable stay untouched.
        let old = &self.public[..self.public.len().min(kept as usize + 1)];
        for (new, old) in model.public.chunks_mut(4096).zip(old.chunks(4096)) {
            if old.iter().fold(false, |any, &value| any | value) {
                new[..old.len()].copy_from_slice(old);
            }
        }
        model
    }

    /// The number of public variables.
    pub fn num_vars(&self) -> u32 {
        self.num_vars
    }

    /// The true literal of each public variable, in order.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = i32> {
        (1..self.num_vars as i32 + 1).map(|var| if self.holds(var) { var } else { -var })
    }

    /// Goes through `rules` in order, and makes the first literal of each false one true.
    /// Their variables must be at most `num_vars`.
    pub fn complete(&mut self, rules: &Cnf) {
        for rule in rules.clauses() {
            if !self.satisfies(rule) {
                rule.iter().take(1).for_each(|&literal| self.set(literal));
            }
        }
    }

    /// The index of the first clause that this assignment makes false.
    pub fn first_falsified(&self, cnf: &Cnf) -> Option<usize> {
        cnf.clauses().position(|clause| !self.satisfies(clause))
    }
}
