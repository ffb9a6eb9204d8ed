//! Telling `c 3 rain`, which names a variable, from `c 3 variables`, which is prose.
//!
//! Names come in numbered lists, or are single words. Prose counts things, or has several words.

use std::collections::BTreeMap;

/// Words that name no variable on their own, with or without an `s`.
const JARGON: &str = "variable var clause literal lit solution sat unsat cnf satisfiable \
                      unsatisfiable colouring coloring colourable colorable";
/// What else the authors of a file count. `2 outputs` is a count, but `2 output` is a name.
/// Irregular plurals stand here without their `s`.
const COUNTED: &str = "model constraint assignment atom node vertex vertice edge arc gate input \
                       output latch latche pigeon hole queen colour color bit step second xor unit";

/// What the text after the number looks like, the least like a name first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    /// `20 clauses`, `5 soft clauses`, `11 92 37`.
    Statistic,
    /// `2 bit adder`, `4 knights`.
    Phrase,
    Name,
}

impl Look {
    pub fn of(number: u32, text: &str) -> Self {
        let is_counted = |word: &str| {
            let word = word.trim_end_matches(['.', ',', ':', ';']).trim_end_matches("(s)");
            let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
            let has =
                |words: &str| words.split(' ').any(|known| singular.eq_ignore_ascii_case(known));
            let agrees = number == 1 || singular != word || text.contains(' ');
            has(JARGON) || agrees && has(COUNTED)
        };
        let is_plural = number > 1
            && text.len() > 3
            && text.bytes().all(|byte| byte.is_ascii_lowercase())
            && text.ends_with('s')
            && !text.ends_with("ss");
        // Few sentences start with 1, and every list does.
        let most_words = if number == 1 { 2 } else { 1 };
        if !text.contains(char::is_alphabetic) || text.split_whitespace().take(3).any(is_counted) {
            Self::Statistic
        } else if is_plural || text.ends_with('.') || text.split_whitespace().count() > most_words {
            Self::Phrase
        } else {
            Self::Name
        }
    }
}

/// The variables whose comments are prose.
///
/// In a list, anything is a name. Outside one, a statistic is prose, and so is a phrase unless the
/// file has names.
pub(super) fn among(comments: &BTreeMap<u32, String>) -> Vec<u32> {
    let comments = Vec::from_iter(comments.iter().map(|(&number, text)| (number, text.as_str())));
    let look = |&(number, text): &(u32, &str)| Look::of(number, text);
    let (mut has_names, mut doubtful) = (false, Vec::new());
    for run in comments.chunk_by(|one, next| one.0 + 1 == next.0) {
        let phrases_of_a_list = if run[0].0 == 1 { 2 } else { 3 };
        let mut phrases = 0;
        let is_list = run.iter().map(look).any(|look| {
            phrases += usize::from(look == Look::Phrase);
            look == Look::Name || phrases == phrases_of_a_list
        });
        // Even `c 1 input 1`, `c 2 input 2` and so on are names, when there are enough of them.
        if is_list || run.len() > 3 && run[0].0 == 1 {
            has_names = true;
        } else {
            doubtful.extend(run);
        }
    }
    doubtful.retain(|comment| !has_names || look(comment) == Look::Statistic);
    doubtful.into_iter().map(|comment| comment.0).collect()
}
