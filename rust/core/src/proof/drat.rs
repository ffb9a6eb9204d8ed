//! The DRAT format.

use super::{Format, Rule};

/// The two spellings of DRAT and LRAT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofEncoding {
    Text,
    Binary,
}

impl Format for ProofEncoding {
    fn spell(&self, rule: Rule, clause: &[i32], out: &mut Vec<u8>) {
        if *self == Self::Text {
            if rule == Rule::Deletion {
                out.extend_from_slice(b"d ");
            }
            for &literal in clause {
                out.extend_from_slice(itoa::Buffer::new().format(literal).as_bytes());
                out.push(b' ');
            }
            return out.extend_from_slice(b"0\n");
        }
        out.push(if rule == Rule::Deletion { b'd' } else { b'a' });
        for &literal in clause {
            let mut rest = 2 * literal.unsigned_abs() + u32::from(literal < 0);
            while rest >= 0x80 {
                out.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            out.push(rest as u8);
        }
        out.push(0);
    }
}
