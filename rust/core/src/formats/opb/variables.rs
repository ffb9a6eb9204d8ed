//! Numbers for the variables of an OPB file.
//!
//! `x12` is variable 12. Other names and auxiliary variables count down from the limit while the
//! file is read, and get their final numbers once it is known how many come before them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::io::{Place, ReadError};
use crate::problem::MAX_VARIABLE;

#[derive(Default)]
pub(super) struct Variables {
    /// A bit for each `x` number that occurs.
    seen: Vec<u64>,
    largest: u32,
    named: FxHashMap<Box<[u8]>, i32>,
    /// For each variable that counts down, whether it is auxiliary.
    provisional: Vec<bool>,
}

/// The final numbers.
pub(super) struct Numbering {
    pub num_visible: u32,
    pub names: BTreeMap<u32, String>,
    /// Those that change.
    moves: FxHashMap<u32, u32>,
}

impl Numbering {
    pub fn is_unchanged(&self) -> bool {
        self.moves.is_empty()
    }

    pub fn of(&self, literal: i32) -> i32 {
        self.moves.get(&literal.unsigned_abs()).map_or(literal, |&to| literal.signum() * to as i32)
    }
}

impl Variables {
    #[inline]
    pub fn number_of(&mut self, name: &[u8], place: impl Fn() -> Place) -> Result<i32, ReadError> {
        if let Some(number) = number_in(name) {
            if number > self.largest {
                self.check_room(number.into(), Some(&place))?;
                self.largest = number;
                self.seen.resize(number as usize / 64 + 1, 0);
            }
            self.seen[number as usize / 64] |= 1 << (number % 64);
            return Ok(number as i32);
        }
        if let Some(&number) = self.named.get(name) {
            return Ok(number);
        }
        let number = self.count_down(false)?;
        self.named.try_reserve(1)?;
        self.named.insert(name.into(), number);
        Ok(number)
    }

    pub fn has(&self, name: &[u8]) -> bool {
        number_in(name).map_or_else(|| self.named.contains_key(name), |number| self.occurs(number))
    }

    fn occurs(&self, number: u32) -> bool {
        self.seen.get(number as usize / 64).is_some_and(|bits| bits >> (number % 64) & 1 == 1)
    }

    pub fn new_auxiliary(&mut self) -> Result<i32, ReadError> {
        self.count_down(true)
    }

    fn count_down(&mut self, is_auxiliary: bool) -> Result<i32, ReadError> {
        self.provisional.push(is_auxiliary);
        self.check_room(self.largest.into(), None)?;
        Ok((MAX_VARIABLE + 1 - self.provisional.len() as u32) as i32)
    }

    fn check_room(&self, largest: u64, place: Option<&dyn Fn() -> Place>) -> Result<(), ReadError> {
        if largest + self.provisional.len() as u64 <= MAX_VARIABLE.into() {
            return Ok(());
        }
        let cause = format!("this is above the limit of {MAX_VARIABLE} variables");
        Err(place.map_or(ReadError::Limit(cause.clone()), |at| at().limit(cause)))
    }

    /// With other names in the file, `x12` is a name like them, and implies no `x11`.
    pub fn finish(self, declared: Option<(Place, u64)>) -> Result<Numbering, ReadError> {
        let (mut names, mut moves) = (BTreeMap::new(), FxHashMap::default());
        let mut num_visible = self.largest;
        if !self.named.is_empty() {
            let occurs = |number: &u32| self.occurs(*number);
            let numbered = (1..=self.largest).filter(occurs).map(|old| (old, format!("x{old}")));
            let text = |name: &[u8]| String::from_utf8_lossy(name).into_owned();
            let mut others: Vec<_> =
                self.named.iter().map(|(name, &old)| (old as u32, text(name))).collect();
            others.sort_unstable_by_key(|(old, _)| std::cmp::Reverse(*old));
            for (new, (old, name)) in (1..).zip(numbered.chain(others)) {
                moves.insert(old, new);
                names.insert(new, name);
            }
            num_visible = names.len() as u32;
        } else if let Some((place, count)) = declared {
            self.check_room(count, Some(&|| place))?;
            num_visible = num_visible.max(count as u32);
        }
        let auxiliary = (1..=MAX_VARIABLE).rev().zip(&self.provisional).filter(|each| *each.1);
        moves.extend(auxiliary.map(|each| each.0).zip(num_visible + 1..));
        Ok(Numbering { num_visible, names, moves })
    }
}

/// The 12 of `x12`.
#[inline(always)]
pub(super) fn number_in(name: &[u8]) -> Option<u32> {
    let [b'x', digits @ ..] = name else { return None };
    let append =
        |value: u32, digit: &u8| value.saturating_mul(10).saturating_add((digit - b'0').into());
    (matches!(digits, [b'1'..=b'9', ..]) && digits.iter().all(u8::is_ascii_digit))
        .then(|| digits.iter().fold(0, append))
}
