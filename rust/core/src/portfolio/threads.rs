//! Running further searches on threads of their own, for the length of one call.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, Builder, ScopedJoinHandle};

use crate::base::{Control, Meter, Shortage, Stats};
use crate::problem::{Outcome, Report};

/// Runs `lead` on this thread, beside as many of the first `jobs` as the system has threads for.
/// The jobs are stopped by `is_over`, which is set when `lead` returns or anyone panics.
pub(crate) fn with_helpers<T>(
    is_over: &AtomicBool,
    jobs: Vec<impl FnOnce(&mut Meter) -> Outcome + Send>,
    lead: impl FnOnce(&[ScopedJoinHandle<Report>]) -> T,
) -> (T, Vec<Report>) {
    thread::scope(|scope| {
        let _guard = StopOnPanic(is_over);
        let spawn = |job| {
            Shortage::probe_for_thread().ok()?;
            Builder::new().spawn_scoped(scope, move || help(is_over, job)).ok()
        };
        let helpers = Vec::from_iter(jobs.into_iter().map_while(spawn));
        let result = lead(&helpers);
        is_over.store(true, Relaxed);
        let joined = helpers.into_iter().map(ScopedJoinHandle::join);
        (result, joined.map(|report| report.unwrap_or_else(|panic| resume_unwind(panic))).collect())
    })
}

fn help(is_over: &AtomicBool, job: impl FnOnce(&mut Meter) -> Outcome) -> Report {
    let _guard = StopOnPanic(is_over);
    let (mut control, mut work) = (Control::unlimited(), Stats::default());
    control.interrupt = Some(is_over);
    let outcome = job(&mut Meter::new(&mut control, &mut work));
    Report { outcome, work, shortage: control.shortage() }
}

/// Without it, the scope would wait for ever for the other threads.
struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(thread::panicking(), Relaxed);
    }
}
