//! The DRAT format.

use super::{Format, Rule};

/// The two spellings of DRAT and LRAT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofEncoding {
    Text,
    Binary,
}

impl ProofEncoding {
    /// In text, `separator` follows it.
    #[inline]
    pub(crate) fn spell_number(self, number: i64, separator: u8, out: &mut Vec<u8>) {
        if self == Self::Text {
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            return out.push(separator);
        }
        let mut rest = 2 * number.unsigned_abs() + u64::from(number < 0);
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }
}

impl Format for ProofEncoding {
    fn spell(&self, rule: Rule, clause: &[i32], out: &mut Vec<u8>) {
        match (self, rule) {
            (Self::Text, Rule::Deletion) => out.extend_from_slice(b"d "),
            (Self::Text, _) => {}
            (Self::Binary, _) => out.push(if rule == Rule::Deletion { b'd' } else { b'a' }),
        }
        clause.iter().for_each(|&literal| self.spell_number(literal.into(), b' ', out));
        self.spell_number(0, b'\n', out);
    }
}
