//! Asking ahead whether memory would be there.
//!
//! Rust aborts when an ordinary allocation fails. So before each stage that allocates in proportion
//! to its input, an estimate is requested in a way that can fail, and given back untouched.

use std::collections::TryReserveError;
use std::fmt;

/// Smaller requests are not worth a system call.
const SMALL: usize = 1 << 20;
/// For alignment, and for the small allocations that no estimate counts.
const SLACK: usize = 4 << 20;

/// Why a problem does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    /// The system refused the memory.
    Memory,
    /// The problem passes the limit that the text states.
    Limit(&'static str),
}

impl Shortage {
    /// Fails if the system would not give `bytes` more at this moment.
    #[inline]
    pub fn probe(bytes: usize) -> Result<(), Self> {
        if bytes >= SMALL {
            let mut block = Vec::<u8>::new();
            block.try_reserve_exact(bytes.saturating_add(SLACK))?;
            std::hint::black_box(&block);
        }
        Ok(())
    }
}

impl From<TryReserveError> for Shortage {
    fn from(_: TryReserveError) -> Self {
        Self::Memory
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Memory => "the problem does not fit in memory",
            Self::Limit(limit) => limit,
        })
    }
}

impl std::error::Error for Shortage {}
