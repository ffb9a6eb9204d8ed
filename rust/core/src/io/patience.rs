//! How long a thread waits for the other end of a pipe.
//!
//! Reads and writes happen beneath decoders and deep inside searches, where no
//! [`Control`](crate::base::Control) reaches. So the rule belongs to the thread.

use std::cell::Cell;
use std::io::{self, ErrorKind};
use std::ptr;
use std::time::{Duration, Instant};

use crate::base::Stopped;

/// The time between two looks at the rule.
pub(super) const SLICE: Duration = Duration::from_millis(20);

struct Rule<'a> {
    must_stop: &'a dyn Fn() -> bool,
    next_look: Cell<Option<Instant>>,
    has_stopped: Cell<bool>,
}

thread_local! {
    /// Null, or a rule that a running [`under`] of this thread borrows.
    static RULE: Cell<*const Rule<'static>> = const { Cell::new(ptr::null()) };
}

/// Runs `work`, in which waiting for a pipe, terminal or socket ends once `must_stop` says so.
///
/// That holds on Unix, for the streams that were opened in such a call. Opening, reading and
/// flushing then fail with an error that [`is_stopped`]. Writing keeps its bytes for later, as it
/// does outside of such a call: so the helpers of a search never block, and can always be joined.
pub fn waiting_until<T>(must_stop: &dyn Fn() -> bool, work: impl FnOnce() -> T) -> T {
    under(Some(&Rule { must_stop, next_look: None.into(), has_stopped: false.into() }), work)
}

/// Runs `work` as if it were outside of [`waiting_until`]. That is for callbacks.
pub fn without_waiting<T>(work: impl FnOnce() -> T) -> T {
    under(None, work)
}

/// Whether the running [`waiting_until`] has cut a wait short, so that output may be held back.
pub fn has_given_up() -> bool {
    with_rule(|rule| rule.has_stopped.get()).unwrap_or(false)
}

/// Whether `error` says that a wait was cut short.
pub fn is_stopped(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Stopped>())
}

pub(super) fn stopped() -> io::Error {
    io::Error::new(ErrorKind::TimedOut, Stopped)
}

pub(super) fn has_rule() -> bool {
    with_rule(|_| ()).is_some()
}

/// Whether to wait for another [`SLICE`].
pub(super) fn lasts() -> bool {
    let lasts = |rule: &Rule| {
        let now = Instant::now();
        let next_look = rule.next_look.get();
        if next_look.is_none_or(|next| now >= next) && !rule.has_stopped.get() {
            rule.next_look.set(Some(now + SLICE));
            // The first slice is free: a peer that is there needs a moment too.
            rule.has_stopped.set(next_look.is_some() && (rule.must_stop)());
        }
        !rule.has_stopped.get()
    };
    with_rule(lasts).unwrap_or(false)
}

fn under<T>(rule: Option<&Rule>, work: impl FnOnce() -> T) -> T {
    struct Restore(*const Rule<'static>);
    impl Drop for Restore {
        fn drop(&mut self) {
            RULE.set(self.0);
        }
    }
    let _restore = Restore(RULE.replace(rule.map_or(ptr::null(), ptr::from_ref).cast()));
    work()
}

fn with_rule<T>(action: impl FnOnce(&Rule) -> T) -> Option<T> {
    // SAFETY: `under` takes the pointer away before its borrow ends, also in a panic, and `action`
    // cannot keep the reference.
    unsafe { RULE.get().as_ref() }.map(action)
}
