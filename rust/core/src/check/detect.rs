//! Telling proofs and models apart by content.
//!
//! Some bytes fit several formats. An input is read ahead until only one is left, which then streams;
//! if it ends before that, each is tried. That cannot accept a bad proof, since every checker is
//! sound on any bytes.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::error::refuse;
use super::model::{is_keyword, states_model};
use super::steps::{Step, read_steps};
use super::{CheckError, Format, Subject};
use crate::base::Control;
use crate::io::{Input, Line, Token};
use crate::proof::ProofEncoding;

const FIRST_WINDOW: usize = 1 << 16;
/// An input that still fits several formats here is read in the likeliest.
const LAST_WINDOW: usize = 1 << 28;
/// Text LRAT without deletions fits DRAT to its end, but no DRAT has this many good identifiers.
const ADDITIONS_TO_SETTLE: u64 = 64;

pub(super) type Reading = (Format, ProofEncoding);

const MODEL: Reading = (Format::Model, ProofEncoding::Text);

/// The first success of `attempt` on a reading of `input`, or else its error on the likeliest.
pub(super) fn try_readings<T>(
    subject: Subject,
    mut input: Input,
    control: &mut Control,
    mut attempt: impl FnMut(Reading, Input, &mut Control) -> Result<T, CheckError>,
) -> Result<T, CheckError> {
    let mut window = FIRST_WINDOW;
    loop {
        let bytes = input.peek(window, control)?;
        let is_whole = bytes.len() < window;
        let trials = rank(subject, bytes, is_whole, control)?;
        if is_whole {
            let mut first_error = None;
            for trial in trials {
                match attempt(trial.reading, Input::from_bytes(bytes), control) {
                    Err(error @ (CheckError::Refused(_) | CheckError::NotDrat)) => {
                        first_error.get_or_insert(error);
                    }
                    outcome => return outcome,
                }
            }
            return Err(first_error.expect("there is always a reading"));
        }
        if trials.len() == 1 || window == LAST_WINDOW {
            return attempt(trials[0].reading, input, control);
        }
        window *= 2;
    }
}

/// How far the syntax of a format, and LRAT's rule for identifiers, carry through some bytes.
struct Trial {
    reading: Reading,
    fits: bool,
    steps: u64,
    additions: u64,
    /// Whether it is LRAT and has the empty clause.
    concludes: bool,
}

/// The readings that fit, the likeliest first. One that does not fit is there for its refusal: if
/// none fits, or if it is the likeliest for a whole input.
fn rank(
    subject: Subject,
    bytes: &[u8],
    is_whole: bool,
    control: &mut Control,
) -> Result<Vec<Trial>, CheckError> {
    let first_zero = bytes.iter().position(|&byte| byte == 0);
    let looks = Looks::of(&bytes[..first_zero.map_or(bytes.len(), |zero| zero + 1)]);
    let model = Trial { fits: true, ..Trial::new(MODEL) };
    let has_only_answer = looks.format.is_none() && looks.has_answer && is_whole;
    if (looks.format == Some(Format::Model) || has_only_answer) && !looks.may_be_binary {
        return Ok(vec![model]);
    }
    let mut run = |reading| Trial::run(reading, subject, bytes, is_whole, control);
    let drat = run((Format::Drat, ProofEncoding::Text))?;
    let lrat = run((Format::Lrat, ProofEncoding::Text))?;
    let is_settled = !is_whole && lrat.fits && lrat.additions >= ADDITIONS_TO_SETTLE;
    let text_steps = drat.steps.max(lrat.steps);
    let mut trials = match looks.format {
        _ if is_settled => vec![lrat],
        Some(Format::Model) => vec![model],
        Some(Format::Lrat) => vec![lrat, drat],
        None if !is_whole && first_zero.is_none() => vec![drat, lrat, model],
        _ => vec![drat, lrat],
    };
    // Every binary step ends in a zero byte, but the first may be longer than the window.
    if looks.may_be_binary && (first_zero.is_some() || !is_whole && text_steps == 0) {
        let mut binary = [
            run((Format::Drat, ProofEncoding::Binary))?,
            run((Format::Lrat, ProofEncoding::Binary))?,
        ];
        binary.sort_by_key(|trial| Reverse((trial.fits, trial.concludes, trial.steps)));
        let place = if binary[0].fits || binary[0].steps >= text_steps { 0 } else { trials.len() };
        trials.splice(place..place, binary);
    }
    let mut keeps_next = is_whole || !trials.iter().any(|trial| trial.fits);
    trials.retain(|trial| std::mem::take(&mut keeps_next) || trial.fits);
    Ok(trials)
}

impl Trial {
    fn new(reading: Reading) -> Self {
        Self { reading, fits: false, steps: 0, additions: 0, concludes: false }
    }

    fn run(
        reading: Reading,
        subject: Subject,
        mut bytes: &[u8],
        is_whole: bool,
        control: &mut Control,
    ) -> Result<Self, CheckError> {
        if reading.1 == ProofEncoding::Text && !is_whole {
            // The last word may be cut off.
            bytes = &bytes[..bytes.iter().rposition(|&byte| byte <= b' ').map_or(0, |end| end + 1)];
        }
        let mut trial = Self::new(reading);
        let mut is_taken = FxHashMap::<i64, bool>::default();
        let visit = |step: &Step| {
            if reading.0 == Format::Lrat && step.deletes {
                is_taken.try_reserve(step.items.len())?;
                is_taken.extend(step.items.iter().map(|&id| (id, false)));
            } else if reading.0 == Format::Lrat {
                is_taken.try_reserve(1)?;
                if is_taken.insert(step.id, true).unwrap_or(step.id <= subject.num_clauses() as i64)
                {
                    return Err(refuse(None, "no identifier"));
                }
                trial.concludes |= step.items.is_empty();
            }
            trial.steps += 1;
            trial.additions += u64::from(!step.deletes);
            Ok(())
        };
        trial.fits = match read_steps(Input::from_bytes(bytes), reading, control, |_| (), visit) {
            Ok(unfinished) => unfinished.is_none() || !is_whole,
            Err(CheckError::Refused(_)) => false,
            Err(error) => return Err(error),
        };
        Ok(trial)
    }
}

/// What the first lines suggest, taken as text.
#[derive(Default)]
struct Looks {
    /// `None` if there is neither a step nor a model.
    format: Option<Format>,
    /// Whether a line states an answer other than SAT.
    has_answer: bool,
    /// Whether a line starts as a binary step does.
    may_be_binary: bool,
}

impl Looks {
    fn of(text: &[u8]) -> Self {
        let (mut looks, mut line) = (Self::default(), Line::first_of(text, 1));
        loop {
            looks.format = looks.read(&mut line);
            if looks.format.is_some() || !line.advance() {
                return looks;
            }
        }
    }

    fn read(&mut self, line: &mut Line) -> Option<Format> {
        if states_model(line.clone()) {
            return Some(Format::Model);
        }
        match line.token() {
            Token::EndOfLine => None,
            // Any other word is a comment, or a banner that some solvers print.
            Token::Word(word) => {
                self.may_be_binary |= matches!(word, [b'a' | b'd', ..]);
                self.has_answer |= is_keyword(word);
                word.eq_ignore_ascii_case(b"d").then_some(Format::Drat)
            }
            Token::Number(id) => {
                let deletes = matches!(line.clone().token(), Token::Word(b"d" | b"D"));
                let numbers = line.tokens().take_while(Token::is_number);
                let has_hints = numbers.filter(|&token| token == Token::Number(0)).count() == 2;
                let is_lrat = deletes || has_hints && id > 0;
                Some(if is_lrat { Format::Lrat } else { Format::Drat })
            }
        }
    }
}
