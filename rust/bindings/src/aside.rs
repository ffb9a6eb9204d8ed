//! Keeping to time limits and Ctrl-C on large input.
//!
//! Some steps pass over the whole formula without looking at the clock. So large one-shot jobs run
//! on a thread of their own, and the caller does not wait for that thread to notice a stop.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::Builder;
use std::time::Duration;

use satcore::base::{Control, Progress, Shortage, Stats, Stopped};

/// A pass over fewer literals takes milliseconds.
const LARGE: usize = 500_000;
const WAIT: Duration = Duration::from_millis(10);
const STACK_SIZE: usize = 8 << 20;

#[derive(Default)]
struct Shared {
    must_stop: AtomicBool,
    progress: Mutex<(Option<Stats>, Option<f64>)>,
}

/// Runs `work`, whose longest step is like a pass over `size` literals, under `control`. Fails if
/// that says stop and the work is slow to end.
pub fn run<T: Send + 'static>(
    size: usize,
    control: &mut Control,
    work: impl FnOnce(&mut Control) -> T + Send + 'static,
) -> Result<T, Stopped> {
    if size < LARGE || Shortage::probe_for_thread().is_err() {
        return Ok(work(control));
    }
    let (shared, (sender, receiver)) = (Arc::new(Shared::default()), channel());
    let theirs = shared.clone();
    let thread = Builder::new().name("satcore".into()).stack_size(STACK_SIZE).spawn(move || {
        let mut publish = |progress: Progress<'_>| {
            let mut known = theirs.progress.lock().unwrap_or_else(PoisonError::into_inner);
            *known = (progress.stats.copied(), progress.fraction);
            false
        };
        let mut control = Control::unlimited();
        control.interrupt = Some(&theirs.must_stop);
        control.poll = Some(&mut publish);
        _ = sender.send((work(&mut control), control.shortage()));
    });
    let Ok(thread) = thread else {
        _ = control.require(Err(Shortage::Memory));
        return Err(Stopped);
    };
    loop {
        match receiver.recv_timeout(WAIT) {
            Ok((result, shortage)) => {
                return control.require(shortage.map_or(Ok(()), Err)).map(|()| result);
            }
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(thread.join().expect_err("only a panic sends nothing"));
            }
            Err(RecvTimeoutError::Timeout) if control.has_stopped() => return Err(Stopped),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let (stats, fraction) = *shared.progress.lock().unwrap_or_else(PoisonError::into_inner);
        if control.report(Progress { stats: stats.as_ref(), fraction }).is_err() {
            shared.must_stop.store(true, Ordering::Relaxed);
        }
    }
}
