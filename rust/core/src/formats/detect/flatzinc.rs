//! FlatZinc is known by its first item.

use std::ops::ControlFlow::{Break, Continue};

use crate::base::Control;
use crate::io::{Input, ReadError};

const LEADS: [&str; 9] = [
    "var ",
    "array [",
    "predicate ",
    "constraint ",
    "solve ",
    "int:",
    "bool:",
    "float:",
    "set of ",
];

pub(super) fn is_flatzinc(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    let verdict = input.peek_lines(control, |line| match line.rest() {
        [] | [b'%', ..] => Continue(()),
        // In OPB, these words can be names, but then a comparison follows.
        text => Break(
            LEADS.iter().any(|lead| text.starts_with(lead.as_bytes()))
                && text.contains(&b';')
                && (text.contains(&b':') || !text.contains(&b'=')),
        ),
    })?;
    Ok(verdict == Some(true))
}
