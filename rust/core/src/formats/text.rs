//! Reading a whole file as text, for the formats that are parsed elsewhere.

use crate::base::Control;
use crate::io::{BINARY_DATA, Input, Place, ReadError};

/// The longest text that [`read_text`] returns.
const MAX_TEXT_BYTES: usize = 1 << 30;
const SAMPLE_BYTES: usize = 4096;

/// The decompressed and decoded text, with every line ended by `\n`.
///
/// Bytes that are not UTF-8 are an error, since their code page cannot be known, except after a `#`,
/// which starts a comment; there they become U+FFFD.
pub fn read_text(mut input: Input, control: &mut Control) -> Result<String, ReadError> {
    let mut text = String::new();
    // Otherwise a binary file would be told to change its encoding.
    let is_binary = input.peek(1, control)?.iter().take(SAMPLE_BYTES).any(|&byte| byte == 0);
    input.for_each_line(control, |line| {
        let start = text.len();
        let bytes = line.whole();
        if start + bytes.len() > MAX_TEXT_BYTES {
            let limit = MAX_TEXT_BYTES >> 30;
            return Err(ReadError::Limit(format!("the text is above the limit of {limit} GiB")));
        }
        let fault =
            |before: &str, cause| Place::after(before.as_bytes(), line.number()).report(cause);
        if is_binary || bytes.contains(&0) {
            return Err(fault("", format!("expected text, found {BINARY_DATA}")).into());
        }
        let mut in_comment = false;
        for chunk in bytes.utf8_chunks() {
            text.try_reserve(chunk.valid().len() + 4)?;
            text.push_str(chunk.valid());
            let Some(byte) = chunk.invalid().first() else { break };
            in_comment |= chunk.valid().contains('#');
            if !in_comment {
                let cause = format!("byte {byte:#04x} is not UTF-8; save the file as UTF-8");
                return Err(fault(&text[start..], cause).into());
            }
            text.push(char::REPLACEMENT_CHARACTER);
        }
        text.try_reserve(1)?;
        text.push('\n');
        Ok(())
    })?;
    Ok(text)
}

/// The decompressed bytes with each comment line left empty, and those lines. A comment is a line
/// whose first word starts with one of `leads`.
///
/// What tells a reader that the file is cut off stays: the counts in the comments of WCNF, and a
/// missing line end.
pub fn split_comments(
    mut input: Input,
    leads: &[String],
    control: &mut Control,
) -> Result<(Vec<u8>, Vec<String>), ReadError> {
    let (mut text, mut comments) = (Vec::new(), Vec::new());
    input.for_each_line(control, |line| {
        let bytes = line.whole();
        text.try_reserve(bytes.len() + 1)?;
        let trimmed = bytes.trim_ascii_start();
        let is_lead = |lead: &String| {
            trimmed.first() == lead.as_bytes().first() && trimmed.starts_with(lead.as_bytes())
        };
        let is_comment = leads.iter().any(is_lead);
        if is_comment {
            comments.try_reserve(1)?;
            comments.push(String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned());
        }
        if !is_comment
            || trimmed.starts_with(b"c \"nhards\":")
            || trimmed.starts_with(b"c \"nsofts\":")
        {
            text.extend_from_slice(bytes);
        }
        text.push(b'\n');
        Ok::<_, ReadError>(())
    })?;
    if input.unended_line().is_some() {
        text.pop();
    }
    Ok((text, comments))
}
