//! Stopping before memory runs out, since Rust aborts when an ordinary allocation fails.
//!
//! A stage that allocates much at once [asks ahead](Shortage::probe) for an estimate. Gradual growth
//! is stopped by the [`Margin`] of its job. And when others have taken the last byte, a small
//! [reserve](keep_reserve) carries the job to its next check.

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::TryReserveError;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::{Duration, Instant};

/// Smaller requests are not worth a system call.
const SMALL: usize = 1 << 20;
/// For alignment, and for the small allocations that no estimate counts.
const SLACK: usize = 4 << 20;
/// glibc gives a thread its heap in large steps. Short of one, it takes a page for each block.
const THREAD_ROOM: usize = 512 << 20;
const LOOK_INTERVAL: Duration = Duration::from_millis(1);

const RESERVE_LAYOUT: Layout = Layout::new::<[u8; SLACK]>();
static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// Why a problem does not fit.
#[derive(Clone, Copy, Debug, thiserror::Error, PartialEq, Eq)]
pub enum Shortage {
    #[error("the problem does not fit in memory")]
    Memory,
    /// The problem passes the limit that the text states.
    #[error("{0}")]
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

    /// Fails if there is too little memory for another thread to be safe.
    pub fn probe_for_thread() -> Result<(), Self> {
        Self::probe(THREAD_ROOM)
    }
}

/// Under a cap on memory, the part that a job must leave free for what it does between two checks.
#[derive(Default)]
pub(crate) struct Margin {
    next_look: Option<Instant>,
    /// Known after the first look, which a short job never takes.
    bytes: Option<usize>,
}

impl Margin {
    #[inline]
    pub fn check(&mut self, now: Instant) -> Result<(), Shortage> {
        keep_reserve()?;
        if self.bytes == Some(0) || now < *self.next_look.get_or_insert(now + LOOK_INTERVAL) {
            return Ok(());
        }
        self.next_look = Some(now + LOOK_INTERVAL);
        Shortage::probe(*self.bytes.get_or_insert_with(|| cap().map_or(0, margin_under)))
    }
}

/// A quarter of what is free, and up to half where that is little.
fn margin_under(cap: usize) -> usize {
    let (mut free, mut refused) = (0, cap);
    while refused - free > SMALL.max(free / 8) {
        let middle = free.midpoint(refused);
        *(if Shortage::probe(middle).is_ok() { &mut free } else { &mut refused }) = middle;
    }
    (free / 4 + (free / 4).min(32 << 20)).max(SMALL)
}

/// The lower of `ulimit -v` and `ulimit -d`.
#[cfg(unix)]
fn cap() -> Option<usize> {
    let limit_of = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: it only writes to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    };
    let limit = limit_of(libc::RLIMIT_AS).min(limit_of(libc::RLIMIT_DATA));
    usize::try_from(limit).ok().filter(|_| limit != libc::RLIM_INFINITY)
}

#[cfg(not(unix))]
fn cap() -> Option<usize> {
    None
}

/// Sets aside untouched memory for [`HugePages`](crate::base::HugePages) to fall back on, unless it has some.
#[inline]
pub fn keep_reserve() -> Result<(), Shortage> {
    if RESERVE.load(Ordering::Relaxed).is_null() {
        // SAFETY: the layout is not empty.
        let block = unsafe { System.alloc(RESERVE_LAYOUT) };
        if block.is_null() {
            return Err(Shortage::Memory);
        }
        replace_reserve(block);
    }
    Ok(())
}

/// For a request of `size` bytes that the system has refused: gives up the reserve, and asks again.
#[cold]
pub(crate) fn with_reserve(size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if size >= SLACK {
        return null_mut();
    }
    replace_reserve(null_mut());
    allocate()
}

fn replace_reserve(block: *mut u8) {
    let old = RESERVE.swap(block, Ordering::AcqRel);
    if !old.is_null() {
        // SAFETY: it came from `keep_reserve`, and the swap has made it this thread's alone.
        unsafe { System.dealloc(old, RESERVE_LAYOUT) };
    }
}

impl From<TryReserveError> for Shortage {
    fn from(_: TryReserveError) -> Self {
        Self::Memory
    }
}
