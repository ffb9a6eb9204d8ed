//! Telling `c 3 rain`, which names a variable, from `c 3 variables`, which is prose.
//!
//! A name that is dropped silently becomes another variable, so only plain counts are prose.

use std::collections::BTreeMap;

const COUNTED: [&str; 6] = ["variable", "var", "clause", "literal", "constraint", "solution"];

/// Whether `number` and `text` are as `20 clauses`, `5 soft clauses`, `1 solution` or `11 92 37`.
pub(super) fn is_count(number: u32, text: &str) -> bool {
    let is_counted = |word: &str| {
        let word = word.trim_end_matches(['.', ',', ':', ';']);
        let singular = word.strip_suffix('s').or(word.strip_suffix("(s)"));
        singular.or((number == 1).then_some(word)).is_some_and(|noun| COUNTED.contains(&noun))
    };
    let mut words = text.split_whitespace();
    // A capital in the second word makes a title, as in `Environment Variables`.
    words.clone().all(|word| word.parse::<i64>().is_ok())
        || words.next().is_some_and(|first| is_counted(&first.to_ascii_lowercase()))
        || words.next().is_some_and(is_counted)
}

/// The variables whose comments are counts, and in no list of names.
pub(super) fn among(comments: &BTreeMap<u32, String>) -> Vec<u32> {
    let comments = Vec::from_iter(comments.iter().map(|(&number, text)| (number, text.as_str())));
    let runs = comments.chunk_by(|one, next| one.0 + 1 == next.0);
    runs.filter(|run| run.len() < 4 && run.iter().all(|&(number, text)| is_count(number, text)))
        .flat_map(|run| run.iter().map(|comment| comment.0))
        .collect()
}
