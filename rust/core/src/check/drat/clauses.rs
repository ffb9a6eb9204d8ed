//! Every clause of the formula and the proof, in one buffer. None is ever moved or freed.

use crate::base::Lit;
use crate::check::CheckError;
use crate::io::ReadError;

const NUMBER: usize = 0;
const STATE: usize = 1;
const LENGTH: usize = 2;
const HEADER: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(u32);

/// Whether a clause takes part at the current step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Present, and used by a later step.
    Core,
    /// Present, and not used so far.
    Spare,
    Absent,
}

/// A header and then the literals, which are distinct. Header words are stored as literal codes.
#[derive(Default)]
pub(super) struct Clauses {
    words: Vec<Lit>,
    count: u32,
}

impl Clauses {
    pub fn push(&mut self, literals: &[Lit]) -> Result<ClauseRef, CheckError> {
        if self.words.len() + HEADER + literals.len() > u32::MAX as usize {
            let limit = "the clauses of the proof are above the limit of 16 GiB";
            return Err(ReadError::Limit(limit.into()).into());
        }
        let clause = ClauseRef(self.words.len() as u32);
        self.words.try_reserve(HEADER + literals.len())?;
        let header = [self.count, State::Spare as u32, literals.len() as u32];
        self.words.extend(header.map(Lit::from_code));
        self.words.extend_from_slice(literals);
        self.count += 1;
        Ok(clause)
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn all(&self) -> impl Iterator<Item = ClauseRef> {
        let after = |clause: &ClauseRef| {
            let next = clause.0 as usize + HEADER + self.literals(*clause).len();
            (next < self.words.len()).then_some(ClauseRef(next as u32))
        };
        std::iter::successors((self.count > 0).then_some(ClauseRef(0)), after)
    }

    /// How many clauses came before this one.
    pub fn number(&self, clause: ClauseRef) -> u32 {
        self.words[clause.0 as usize + NUMBER].code()
    }

    #[inline]
    pub fn is(&self, clause: ClauseRef, state: State) -> bool {
        self.words[clause.0 as usize + STATE].code() == state as u32
    }

    pub fn set_state(&mut self, clause: ClauseRef, state: State) {
        self.words[clause.0 as usize + STATE] = Lit::from_code(state as u32);
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..][..self.words[clause.0 as usize + LENGTH].index()]
    }

    /// The literals, if the clause is in `state`.
    #[inline(always)]
    pub fn literals_in(&mut self, clause: ClauseRef, state: State) -> Option<&mut [Lit]> {
        let (header, rest) = self.words[clause.0 as usize..].split_first_chunk_mut::<HEADER>()?;
        (header[STATE].code() == state as u32).then(|| &mut rest[..header[LENGTH].index()])
    }
}
