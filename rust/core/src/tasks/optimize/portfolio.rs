//! Who gets the time.
//!
//! Core-guided search goes first, since it settles most easy problems; the others are not even
//! built until then. From there the strategy that is furthest behind its share gets the next turn.
//! Turns grow with the work done, and closing the gap between the bounds earns a larger share.

use std::thread;
use std::time::Duration;

use super::cores::Cores;
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use super::{branch, descent, local, planes, polish, tighten};
use crate::base::{Counter, Meter, Options};
use crate::portfolio::threads::with_helpers;
use crate::problem::Outcome;

const LONGEST_WAIT: u64 = 4_000_000;
/// Beside other threads, since news from them is only seen between turns.
const LONGEST_SHARED_TURN: u64 = 200_000;

/// How to get a strategy. To add one, add a row to [`KINDS`].
pub struct Kind {
    /// Its part of the time, beside the option `cores_share`; 0 if it is off or does not apply.
    pub share: fn(&Stage, &Options) -> f64,
    /// Builds it on its first turn. `None` if it cannot be built.
    pub start: fn(&mut Turn) -> Option<Box<dyn Strategy>>,
    /// Whether it can prove a model optimal.
    pub is_complete: bool,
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
}

impl Slot<'_> {
    fn new(&(kind, share): &Task) -> Self {
        Self { kind: Some(kind), share, ..Self::default() }
    }

    /// `None` if the strategy cannot be built.
    fn run(&mut self, turn: &mut Turn, ticks: u64) -> Option<()> {
        let start = turn.ticks();
        let strategy = self.strategy.take().or_else(|| (self.kind?.start)(turn))?;
        let strategy = &mut **self.strategy.insert(strategy);
        let gain = turn.give_to(strategy, ticks);
        self.kind.inspect(|kind| turn.options.credit(kind.counter, gain > 0.0));
        self.merit = 0.9 * self.merit + gain;
        let bonus = 1.0 + strategy.bonus(100.0 * self.merit, turn.bounds);
        // One that waits for others has used its turn all the same.
        self.clock += (turn.ticks() - start).max(ticks) as f64 / (self.share * bonus);
        Some(())
    }
}

/// Searches until the bounds meet or a limit is reached.
pub fn run(turn: &mut Turn, cores: Option<&mut Cores>) {
    let (mut slots, stage, bounds, options) = (Vec::new(), turn.stage, turn.bounds, turn.options);
    if let Some(mut cores) = cores {
        // Building the others takes many passes, but a large problem needs their models soon.
        let passes = options.cores_passes * stage.size;
        turn.give_to(&mut cores, options.cores_opening + passes.min(LONGEST_WAIT).max(passes / 8));
        let strategy: Option<Box<dyn Strategy>> = Some(Box::new(cores));
        slots.push(Slot { strategy, share: options.cores_share as f64, ..Slot::default() });
    }
    if turn.must_stop() {
        return;
    }
    let shares = KINDS.iter().map(|kind| (kind, (kind.share)(stage, options)));
    let tasks: Vec<Task> = shares.filter(|task| task.1 > 0.0).collect();
    let has_prover = !slots.is_empty() || tasks.iter().any(|task| task.0.is_complete);
    if options.threads <= 1 || tasks.is_empty() || !has_prover {
        slots.extend(tasks.iter().map(Slot::new));
        return take_turns(slots, turn, false);
    }

    let by_thread = &distribute(tasks, options.threads, slots.first().map(|cores| cores.share));
    let job = |number: usize| {
        let options = Options { seed: options.seed.wrapping_add(number as u64), ..options.clone() };
        move |meter: &mut Meter| {
            let slots = by_thread[number].iter().map(Slot::new).collect();
            take_turns(slots, &mut Turn::new(bounds, &options, meter, &mut || {}), true);
            Outcome::Unknown
        }
    };
    let jobs = (1..options.threads).map(job).collect();
    let ((), reports) = with_helpers(&bounds.is_over, jobs, |helpers| {
        let refused = by_thread[1 + helpers.len()..].iter().flatten();
        slots.extend(by_thread[0].iter().chain(refused).map(Slot::new));
        take_turns(slots, turn, true);
        while !turn.must_stop() && helpers.iter().any(|helper| !helper.is_finished()) {
            wait(turn);
        }
    });
    reports.iter().for_each(|report| turn.meter.stats.absorb(&report.work));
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
fn wait(turn: &mut Turn) {
    thread::sleep(Duration::from_millis(1));
    _ = turn.meter.control.check();
    (turn.show)();
}

fn take_turns(mut slots: Vec<Slot>, turn: &mut Turn, has_company: bool) {
    let (start, options, mut idle_turns) = (turn.ticks(), turn.options, 0);
    let longest = if has_company { LONGEST_SHARED_TURN } else { options.longest_turn };
    while !turn.must_stop()
        && let Some(index) =
            (0..slots.len()).min_by(|&a, &b| slots[a].clock.total_cmp(&slots[b].clock))
    {
        let before = turn.ticks();
        let ticks = ((before - start) / 16).max(options.shortest_turn + 1).min(longest);
        if slots[index].run(turn, ticks).is_none() {
            slots.remove(index);
        }
        idle_turns = if turn.ticks() == before { idle_turns + 1 } else { 0 };
        if has_company && idle_turns > 100 {
            wait(turn);
        }
        let is_tired = turn.ticks() - start > options.patience || idle_turns > 100;
        let can_prove = |slot: &Slot| slot.kind.is_none_or(|kind| kind.is_complete);
        if is_tired && !has_company && !slots.iter().any(can_prove) {
            return;
        }
    }
}
