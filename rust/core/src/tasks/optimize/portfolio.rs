//! Who gets the time.
//!
//! Core-guided search goes first, since it settles most easy problems; the others are not even
//! built until then. From there the strategy that is furthest behind its share gets the next turn.
//! Turns grow with the work done, and closing the gap between the bounds earns a larger share.

use std::thread;
use std::time::Duration;

use super::stage::Stage;
use super::turn::{Strategy, Turn};
use super::{branch, decide, descent, local, neighbourhoods, planes, polish, quadratic, tighten};
use crate::base::{Counter, Meter, Options};
use crate::portfolio::threads::with_helpers;
use crate::problem::Outcome;

const LONGEST_WAIT: u64 = 4_000_000;
/// Beside other threads, since news from them is only seen between turns.
const LONGEST_SHARED_TURN: u64 = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It only finds models.
    Seeker,
    /// It proves some bounds, by learning clauses.
    Helper,
    /// It can prove any optimum that way.
    Prover,
    /// It can, with a linear relaxation.
    Relaxed,
}

impl Role {
    fn is_complete(self) -> bool {
        matches!(self, Self::Prover | Self::Relaxed)
    }
}

/// How to get a strategy. To add one, add a row to [`KINDS`].
pub struct Kind {
    /// Its part of the time, beside the option `cores_share`; 0 if it is off or does not apply.
    pub share: fn(&Stage, &Options) -> f64,
    /// The ticks that it waits for, as if it had spent them.
    pub delay: fn(&Stage, &Options) -> u64,
    /// Builds it on its first turn. `None` if it cannot be built.
    pub start: fn(&mut Turn) -> Option<Box<dyn Strategy>>,
    pub role: Role,
    pub counter: Counter,
}

const KINDS: &[Kind] = &[
    local::KIND,
    polish::KIND,
    descent::KIND,
    planes::KIND,
    branch::KIND,
    tighten::KIND,
    tighten::RELAXED,
    decide::KIND,
    neighbourhoods::KIND,
    quadratic::KIND,
];

/// A kind of strategy with its share.
type Task = (&'static Kind, f64);

/// A strategy among those that take turns on one thread.
#[derive(Default)]
struct Slot<'a> {
    strategy: Option<Box<dyn Strategy + 'a>>,
    /// Core-guided search has none, since it is built before the others.
    kind: Option<&'static Kind>,
    share: f64,
    /// Its ticks, each divided by the share that it had then.
    clock: f64,
    /// The share of the gap that it closed in its last turns, fading.
    merit: f64,
    /// Its ticks, and what those were when it last gained.
    spent: u64,
    gained_at: u64,
}

impl Slot<'_> {
    fn new(&(kind, share): &Task, turn: &Turn) -> Self {
        let clock = (kind.delay)(turn.stage, turn.options) as f64 / share;
        Self { kind: Some(kind), share, clock, ..Self::default() }
    }

    fn role(&self) -> Role {
        self.kind.map_or(Role::Prover, |kind| kind.role)
    }

    /// What is left of its share, for what it and the others have achieved.
    fn standing(&self, turn: &Turn) -> f64 {
        let (standing, floor) = match self.role() {
            Role::Relaxed => return 1.0,
            Role::Seeker => {
                (2.0 * self.gained_at as f64 / self.spent.max(1) as f64, turn.options.idle_floor)
            }
            _ => (2.0 * (1.0 - turn.bounds.lead()), turn.options.lead_floor),
        };
        standing.clamp(floor as f64 / 100.0, 1.0)
    }

    /// `None` if the strategy cannot be built, or has nothing more to do.
    fn run(&mut self, turn: &mut Turn, ticks: u64) -> Option<()> {
        let (start, standing) = (turn.ticks(), self.standing(turn));
        turn.is_relaxed = self.role() == Role::Relaxed;
        let strategy = self.strategy.take().or_else(|| (self.kind?.start)(turn))?;
        let strategy = &mut **self.strategy.insert(strategy);
        let gain = turn.give_to(strategy, ticks);
        self.kind.inspect(|kind| turn.options.credit(kind.counter, gain > 0.0));
        self.merit = 0.9 * self.merit + gain;
        let bonus = 1.0 + strategy.bonus(100.0 * self.merit, turn.bounds);
        // One that waits for others has used its turn all the same.
        self.clock += (turn.ticks() - start).max(ticks) as f64 / (self.share * bonus * standing);
        self.spent += turn.ticks() - start;
        self.gained_at = if gain > 0.0 { self.spent } else { self.gained_at };
        (!strategy.is_done()).then_some(())
    }
}

/// The strategies that take turns on one thread.
#[derive(Default)]
pub struct Portfolio<'a> {
    slots: Vec<Slot<'a>>,
    is_full: bool,
    spent: u64,
    /// The ticks for which strategies with a linear relaxation go first, even before the cores.
    pub head_start: u64,
}

impl<'a> Portfolio<'a> {
    pub fn new(cores: Option<Box<dyn Strategy + 'a>>, options: &Options) -> Self {
        let slot = |cores| Slot {
            strategy: Some(cores),
            share: options.cores_share as f64,
            ..Slot::default()
        };
        Self { slots: Vec::from_iter(cores.map(slot)), ..Self::default() }
    }

    /// Gives core-guided search a first turn of so many passes, and `ticks` more.
    pub fn open(&mut self, turn: &mut Turn, passes: u64, ticks: u64) {
        // Building the others takes many passes, but a large problem needs their models soon.
        let passes = passes * turn.stage.size;
        if self.head_start == 0
            && let Some(cores) = self.slots.first_mut().and_then(|slot| slot.strategy.as_mut())
        {
            turn.give_to(&mut **cores, ticks + passes.min(LONGEST_WAIT).max(passes / 8));
        }
    }

    /// The strategies that are yet to be added.
    fn tasks(&mut self, turn: &Turn) -> Vec<Task> {
        let kinds = if std::mem::replace(&mut self.is_full, true) { &[] } else { KINDS };
        let shares = kinds.iter().map(|kind| (kind, (kind.share)(turn.stage, turn.options)));
        shares.filter(|task| task.1 > 0.0).collect()
    }

    /// Searches on this thread for about `ticks`. Tells whether it is worth going on.
    pub fn advance(&mut self, turn: &mut Turn, ticks: u64) -> bool {
        let tasks = self.tasks(turn);
        self.slots.extend(tasks.iter().map(|task| Slot::new(task, turn)));
        self.take_turns(turn, turn.ticks().saturating_add(ticks), false)
    }

    /// Searches until the bounds meet, a limit is reached, or the ticks reach `end`.
    pub fn finish(&mut self, turn: &mut Turn, end: u64) {
        let (bounds, options) = (turn.bounds, turn.options);
        if turn.must_stop() {
            return;
        } else if options.threads > 1 {
            // What was built for one thread is shared out anew.
            self.slots.retain(|slot| slot.kind.is_none());
            self.is_full = false;
        }
        let tasks = self.tasks(turn);
        let has_prover =
            !self.slots.is_empty() || tasks.iter().any(|task| task.0.role.is_complete());
        if options.threads <= 1 || tasks.is_empty() || !has_prover {
            self.slots.extend(tasks.iter().map(|task| Slot::new(task, turn)));
            let relaxed = self.slots.iter_mut().filter(|slot| slot.role() == Role::Relaxed);
            relaxed.for_each(|slot| slot.clock -= self.head_start as f64 / slot.share);
            self.take_turns(turn, end, false);
            return;
        }

        let cores_share = self.slots.first().map(|cores| cores.share);
        let by_thread = &distribute(tasks, options.threads, cores_share);
        let job = |number: usize| {
            let options =
                Options { seed: options.seed.wrapping_add(number as u64), ..options.clone() };
            move |meter: &mut Meter| {
                let show = &mut || {};
                let turn = &mut Turn::new(bounds, &options, meter, show);
                let slots = by_thread[number].iter().map(|task| Slot::new(task, turn)).collect();
                Portfolio { slots, ..Portfolio::default() }.take_turns(turn, u64::MAX, true);
                Outcome::Unknown
            }
        };
        let jobs = (1..options.threads).map(job).collect();
        let ((), reports) = with_helpers(&bounds.is_over, jobs, |helpers| {
            let own = by_thread[0].iter().chain(by_thread[1 + helpers.len()..].iter().flatten());
            self.slots.extend(own.map(|task| Slot::new(task, turn)));
            self.take_turns(turn, end, true);
            while !turn.must_stop() && helpers.iter().any(|helper| !helper.is_finished()) {
                pause(turn.meter);
                (turn.show)();
            }
        });
        reports.iter().for_each(|report| turn.meter.stats.absorb(&report.work));
    }

    /// Tells whether it has ended only since the ticks have reached `end`.
    fn take_turns(&mut self, turn: &mut Turn, end: u64, has_company: bool) -> bool {
        let (slots, options, mut idle_turns) = (&mut self.slots, turn.options, 0);
        let longest = if has_company { LONGEST_SHARED_TURN } else { options.longest_turn };
        while !turn.must_stop()
            && let Some(index) =
                (0..slots.len()).min_by(|&a, &b| slots[a].clock.total_cmp(&slots[b].clock))
        {
            let before = turn.ticks();
            if before >= end {
                return true;
            }
            let ticks = (self.spent / 16).max(options.shortest_turn + 1).min(longest);
            if slots[index].run(turn, ticks).is_none() {
                slots.remove(index);
            }
            self.spent += turn.ticks() - before;
            idle_turns = if turn.ticks() == before { idle_turns + 1 } else { 0 };
            if has_company && idle_turns > 100 {
                pause(turn.meter);
                (turn.show)();
            }
            let is_tired = self.spent > options.patience || idle_turns > 100;
            let can_prove = |slot: &Slot| slot.role().is_complete();
            if is_tired && !has_company && !slots.iter().any(can_prove) {
                break;
            }
        }
        false
    }
}

/// Shares out the strategies evenly. Spare threads run them again, with other seeds.
fn distribute(mut tasks: Vec<Task>, threads: usize, cores_share: Option<f64>) -> Vec<Vec<Task>> {
    let (mut by_thread, mut loads) = (vec![Vec::new(); threads], vec![0.0; threads]);
    loads[0] = cores_share.unwrap_or(0.0);
    tasks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let count = tasks.len().max(threads - usize::from(cores_share.is_some()));
    for &task in tasks.iter().cycle().take(count) {
        let lightest = (0..threads).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
        loads[lightest] += task.1;
        by_thread[lightest].push(task);
    }
    by_thread
}

/// Leaves the work to other threads for a moment.
pub fn pause(meter: &mut Meter) {
    thread::sleep(Duration::from_millis(1));
    _ = meter.control.check();
}
