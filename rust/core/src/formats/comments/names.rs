//! Variable names in `c 12 name` comments, and in CNFgen's `c varname 12 name`.
//!
//! Other programs write the rest of the line as it is, and prose may look the same, so a doubtful
//! comment is never an error. After satcore's version comment, a name may also be quoted.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::prose::{self, is_count};
use crate::io::{Line, Token};

#[derive(Default)]
pub(super) struct Names {
    names: BTreeMap<u32, String>,
    previous: u32,
    /// From `c varname`, which is never prose, so these outrank the others.
    declared: BTreeMap<u32, String>,
}

impl Names {
    /// Takes `text` as the name of `variable`, if it can be one.
    pub fn offer(&mut self, variable: u32, text: &[u8], versioned: bool) {
        if text.is_empty() || is_clause(text) {
            return;
        }
        let text = decode(text);
        let name = versioned.then(|| unquote(&text)).flatten().unwrap_or(text);
        let previous = std::mem::replace(&mut self.previous, variable);
        match self.names.entry(variable) {
            Entry::Vacant(entry) => drop(entry.insert(name)),
            // Of two comments on a variable, the name is no count, and is in a numbered list.
            Entry::Occupied(mut entry) => {
                let (old, words) = (entry.get(), |text: &str| text.split_whitespace().count());
                let is_better = match (is_count(variable, old), is_count(variable, &name)) {
                    (true, false) => true,
                    (false, true) => false,
                    _ => previous + 1 == variable || variable == 1 && words(&name) < words(old),
                };
                if is_better {
                    entry.insert(name);
                }
            }
        }
    }

    pub fn declare(&mut self, variable: u32, text: &[u8]) {
        if !text.is_empty() {
            self.declared.insert(variable, decode(text));
        }
    }

    /// The names of variables that exist. A repeated name stays with its first variable.
    pub fn finish(mut self, num_vars: u32, versioned: bool) -> BTreeMap<u32, String> {
        self.names.split_off(&(num_vars + 1));
        self.declared.split_off(&(num_vars + 1));
        if !versioned {
            prose::among(&self.names).iter().for_each(|prose| drop(self.names.remove(prose)));
        }
        let declared: FxHashSet<&String> = self.declared.values().collect();
        self.names.retain(|_, name| !declared.contains(name));
        self.names.append(&mut self.declared);
        let mut seen = FxHashSet::default();
        let repeated = self.names.iter().filter(|(_, name)| !seen.insert(name.as_str()));
        for variable in repeated.map(|(&variable, _)| variable).collect::<Vec<_>>() {
            self.names.remove(&variable);
        }
        self.names
    }
}

/// Replacing what is not UTF-8 would merge different names, which Latin-1 keeps apart.
fn decode(text: &[u8]) -> String {
    String::from_utf8(text.to_vec())
        .unwrap_or_else(|_| text.iter().copied().map(char::from).collect())
}

/// Whether `text` is the rest of a clause that was commented out.
fn is_clause(text: &[u8]) -> bool {
    text.ends_with(b"0") && {
        let tokens: Vec<Token> = Line::first_of(text, 1).tokens().collect();
        tokens.last() == Some(&Token::Number(0))
            && tokens.iter().all(|token| matches!(token, Token::Number(_)))
    }
}

/// `name` as it is written: bare where that reads back the same, and quoted otherwise.
pub(super) fn spell(name: &str) -> String {
    let needs_escape = |character: char| {
        character.is_control()
            || character != ' ' && character.is_whitespace()
            || matches!(character, '\u{200b}' | '\u{feff}')
    };
    let is_bare = !(name.is_empty()
        || name.starts_with([' ', '"'])
        || name.ends_with(' ')
        || name.contains(needs_escape)
        || is_clause(name.as_bytes()));
    if is_bare {
        return name.into();
    }
    let mut quoted = String::from('"');
    for character in name.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if needs_escape(character) => {
                write!(quoted, "\\u{:04x}", u32::from(character)).expect("a string takes all");
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

fn unquote(text: &str) -> Option<String> {
    let mut rest = text.strip_prefix('"')?.strip_suffix('"')?;
    let mut name = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, length) = match escaped.bytes().next()? {
            byte @ (b'"' | b'\\') => (byte.into(), 1),
            b'u' => (char::from_u32(u32::from_str_radix(escaped.get(1..5)?, 16).ok()?)?, 5),
            _ => return None,
        };
        name.push_str(plain);
        name.push(character);
        rest = &escaped[length..];
    }
    Some(name + rest)
}
