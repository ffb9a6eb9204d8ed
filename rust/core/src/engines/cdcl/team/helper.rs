//! A thread that searches on copies of the leader's engine.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, JoinHandle};

use fastrand::Rng;

use crate::base::{Control, Limits, Shortage, Stats};
use crate::engines::cdcl::engine::Engine;
use crate::problem::{Outcome, Report};
use crate::proof::Rule;

pub struct Helper {
    copies: Sender<Arc<Engine>>,
    thread: JoinHandle<Report>,
}

impl Helper {
    pub fn spawn(number: usize) -> Option<Self> {
        Shortage::probe_for_thread().ok()?;
        let (copies, receiver) = channel();
        let thread = Builder::new().name("satcore".into()).spawn(move || help(number, &receiver));
        Some(Self { copies, thread: thread.ok()? })
    }

    pub fn send(&self, copy: Arc<Engine>) {
        // A helper that has ended has closed the exchange, which the leader will see.
        _ = self.copies.send(copy);
    }

    /// The exchange must be closed.
    pub fn join(self) -> Report {
        drop(self.copies);
        self.thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    }
}

fn help(thread: usize, copies: &Receiver<Arc<Engine>>) -> Report {
    let mut report = Report { outcome: Outcome::Unknown, work: Stats::default(), shortage: None };
    let Ok(first) = copies.recv() else { return report };
    let mut control = Control::unlimited();
    let mut engine = adopt(first, thread);
    engine.diversify(thread);
    loop {
        let before = engine.stats;
        let limits = Limits::of_call(&before, &control).at_most(engine.slice_end());
        report.outcome = engine.answer(limits, &mut control, &mut ());
        report.work.absorb(&engine.stats.since(&before));
        control.check_soon();
        if !matches!(report.outcome, Outcome::Unknown) || engine.must_stop(&mut control) {
            break;
        }
        if let Ok(copy) = copies.try_recv() {
            engine.publish();
            let previous = std::mem::replace(&mut engine, adopt(copy, thread));
            engine.take_preferences(&previous, |engine, old| {
                engine.numbering.inner(previous.numbering.outer(old))
            });
            (engine.mode.pinned, engine.rng) = (previous.mode.pinned, previous.rng.clone());
            retire(previous);
        }
        // If this refutes the clauses, the next search says so.
        _ = engine.exchange_clauses();
    }
    engine.link.iter().for_each(|link| link.exchange.close());
    report.shortage = control.shortage();
    retire(engine);
    report
}

/// The last helper to ask takes the leader's copy itself.
fn adopt(copy: Arc<Engine>, thread: usize) -> Engine {
    let mut engine = Arc::try_unwrap(copy).unwrap_or_else(|shared| {
        let own = shared.replica();
        Arc::into_inner(shared).into_iter().for_each(retire);
        own
    });
    engine.link.iter_mut().for_each(|link| link.thread = thread);
    engine.options.change_variables(false);
    engine.backtrack(0);
    engine
}

fn retire(mut engine: Engine) {
    if !engine.is_refuted {
        engine.log_every_clause(Rule::Deletion);
    }
    engine.proof.drain();
}

impl Engine {
    /// Helpers differ in mode (focused, stable or both in turn), phases and random choices.
    fn diversify(&mut self, thread: usize) {
        self.rng = Rng::with_seed(self.rng.u64(..) ^ thread as u64);
        self.mode.pinned = [Some(false), Some(true), None][thread % 3];
        for phase in self.phases.all_mut() {
            phase.saved = thread > 1 && self.rng.bool();
            (phase.target, phase.best) = (None, None);
        }
        (self.phases.target_len, self.phases.best_len) = (0, 0);
    }
}
