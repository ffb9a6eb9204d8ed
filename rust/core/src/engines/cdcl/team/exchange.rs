//! The mailboxes through which threads pass clauses.

use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::Lit;
use crate::engines::cdcl::data::Outer;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

const MAX_SIZE: usize = 64;
/// Each thread takes in what all the others send, so larger teams send only their best.
const SMALL_TEAM: usize = 4;

/// Clauses over outer variables, which mean the same in every copy of an engine.
#[derive(Clone, Default)]
pub(super) struct Batch {
    literals: Vec<Outer>,
    sizes_and_glues: Vec<(u32, u32)>,
}

impl Batch {
    /// Each clause with its glue.
    pub fn clauses(&self) -> impl Iterator<Item = (&[Outer], u32)> {
        let mut rest = &self.literals[..];
        self.sizes_and_glues.iter().map(move |&(size, glue)| {
            (rest.split_off(..size as usize).expect("the sizes add up"), glue)
        })
    }
}

pub struct Exchange {
    inboxes: Vec<Mutex<Batch>>,
    is_closed: AtomicBool,
}

impl Exchange {
    /// Tells every thread to stop.
    pub fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
    }

    fn inbox(&self, thread: usize) -> MutexGuard<'_, Batch> {
        self.inboxes[thread].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One engine's end of the exchange.
#[derive(Clone)]
pub struct Link {
    pub(super) exchange: Arc<Exchange>,
    /// The leader is thread 0.
    pub thread: usize,
    pub(super) outbox: Batch,
}

impl Link {
    /// The leader's end of a new exchange.
    pub(super) fn new(threads: usize) -> Self {
        let inboxes = (0..threads).map(|_| Mutex::default()).collect();
        let exchange = Arc::new(Exchange { inboxes, is_closed: false.into() });
        Self { exchange, thread: 0, outbox: Batch::default() }
    }

    pub fn is_closed(&self) -> bool {
        self.exchange.is_closed.load(Ordering::Relaxed)
    }
}

impl Engine {
    /// Offers other threads a clause that the proof has.
    #[inline]
    pub fn export(&mut self, clause: &[Lit], glue: u32) {
        let Some(link) = &mut self.link else { return };
        let (threads, options) = (link.exchange.inboxes.len(), &self.options);
        let max_glue = if threads <= SMALL_TEAM { options.middle_glue } else { options.core_glue };
        if u64::from(glue) > max_glue || clause.len() > MAX_SIZE {
            return;
        }
        link.outbox.literals.extend(clause.iter().map(|&literal| self.numbering.outer(literal)));
        link.outbox.sizes_and_glues.push((clause.len() as u32, glue));
        (1..threads).for_each(|_| self.proof.log(Rule::Implied, &self.numbering, clause));
    }

    /// Sends what was exported, and imports what has arrived.
    pub(super) fn exchange_clauses(&mut self) -> Result<(), Refuted> {
        self.publish();
        let Some(link) = &self.link else { return Ok(()) };
        let arrived = take(&mut *link.exchange.inbox(link.thread));
        let mut scratch = Vec::new();
        arrived.clauses().try_for_each(|(clause, glue)| self.take_in(clause, glue, &mut scratch))
    }

    pub(super) fn publish(&mut self) {
        let Some(Link { exchange, thread, outbox, .. }) = &mut self.link else { return };
        if outbox.literals.is_empty() {
            return;
        }
        self.proof.drain();
        for other in (0..exchange.inboxes.len()).filter(|other| other != thread) {
            let mut inbox = exchange.inbox(other);
            inbox.literals.extend(&outbox.literals);
            inbox.sizes_and_glues.extend(&outbox.sizes_and_glues);
        }
        outbox.literals.clear();
        outbox.sizes_and_glues.clear();
    }
}
