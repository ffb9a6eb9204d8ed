//! Who gets the time.
//!
//! Core-guided search goes first, since it settles most easy problems; the others are not even
//! built until then. From there the strategy that is furthest behind its share gets the next turn.
//! Turns grow with the work done, and closing the gap between the bounds earns a larger share.

use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use super::board::{Board, INFINITE};
use super::cores::Cores;
use super::stage::Stage;
use super::turn::{Next, Strategy, Turn};
use super::{Cost, branch, descent, local, planes, polish};
use crate::base::{Control, Limits, Options, Stats};

const CORES_SHARE: f64 = 8.0;
/// A gap that so few cores close is left mostly to them.
const LAST_CORES: Cost = 3;
const FIRST_TURN: u64 = 60_000;
const LONGEST_WAIT: u64 = 4_000_000;
const SHORTEST_TURN: u64 = 20_000;
const LONGEST_TURN: u64 = 1_000_000;
/// Beside other threads, since news from them is only seen between turns.
const LONGEST_SHARED_TURN: u64 = 200_000;
/// Strategies that prove nothing give up after this many ticks without one that does.
const PATIENCE: u64 = 20_000_000;

/// How to get a strategy. To add one, add a row to [`KINDS`].
pub struct Kind {
    /// Its part of the time, where core-guided search has 8; 0 if it is off or does not apply.
    pub share: fn(&Stage, &Options) -> f64,
    /// Builds it on its first turn. `None` if it cannot be built.
    pub start: fn(&mut Turn) -> Option<Box<dyn Strategy>>,
    /// Whether it can prove a model optimal.
    pub is_complete: bool,
}

const KINDS: &[Kind] = &[local::KIND, polish::KIND, descent::KIND, planes::KIND, branch::KIND];

enum Player<'a> {
    Waiting(&'static Kind),
    Started(Box<dyn Strategy>),
    Cores(&'a mut Cores),
}

struct Seat<'a> {
    player: Player<'a>,
    share: f64,
    is_complete: bool,
    /// Its ticks, each divided by the share that it had then.
    clock: f64,
    /// The share of the gap that it closed in its last turns, fading.
    merit: f64,
}

impl<'a> Seat<'a> {
    fn new(player: Player<'a>, share: f64, is_complete: bool) -> Self {
        Self { player, share, is_complete, clock: 0.0, merit: 0.0 }
    }

    fn waiting(&(kind, share): &(&'static Kind, f64)) -> Self {
        Self::new(Player::Waiting(kind), share, kind.is_complete)
    }

    /// How many more times its share it has earned.
    fn bonus(&self, board: &Board) -> f64 {
        let earned = 100.0 * self.merit;
        match self.player {
            // Until there is a model, they are the whole engine at work on the rules.
            Player::Cores(_) if board.upper() == INFINITE => 5.0,
            Player::Cores(_) if board.upper() - board.lower() <= LAST_CORES => {
                earned.clamp(2.0, 5.0)
            }
            Player::Cores(_) => earned.min(5.0),
            _ => earned.min(2.0),
        }
    }

    fn play(&mut self, turn: &mut Turn, ticks: u64) -> Next {
        let start = turn.stats.ticks;
        if let Player::Waiting(kind) = self.player {
            let Some(strategy) = (kind.start)(turn) else { return Next::Retire };
            self.player = Player::Started(strategy);
        }
        turn.begin(ticks);
        let next = match &mut self.player {
            Player::Started(strategy) => strategy.run(turn),
            Player::Cores(cores) => cores.run(turn),
            Player::Waiting(_) => unreachable!("it was just started"),
        };
        self.merit = 0.9 * self.merit + turn.gain;
        let bonus = 1.0 + self.bonus(turn.board);
        // One that waits for others has used its turn all the same.
        self.clock += (turn.stats.ticks - start).max(ticks) as f64 / (self.share * bonus);
        turn.show();
        next
    }
}

/// Searches until the bounds meet or a limit is reached.
pub fn run(turn: &mut Turn, mut cores: Option<&mut Cores>) {
    if let Some(cores) = &mut cores {
        // Building the others takes many passes, but a large problem needs their models soon.
        let passes = (128 * turn.stage.size).min(LONGEST_WAIT).max(16 * turn.stage.size);
        turn.begin((FIRST_TURN + passes) / turn.options.hurry.pow(2));
        cores.run(turn);
        turn.show();
    }
    if turn.must_stop() {
        return;
    }
    let shares = KINDS.iter().map(|kind| (kind, (kind.share)(turn.stage, &turn.options)));
    let kinds: Vec<_> = shares.filter(|kind| kind.1 > 0.0).collect();
    let mut seats =
        Vec::from_iter(cores.map(|cores| Seat::new(Player::Cores(cores), CORES_SHARE, true)));
    let threads = turn.options.threads.max(1);
    let has_prover = !seats.is_empty() || kinds.iter().any(|kind| kind.0.is_complete);
    if threads == 1 || kinds.is_empty() || !has_prover {
        seats.extend(kinds.iter().map(Seat::waiting));
        return take_turns(seats, turn, LONGEST_TURN, false);
    }

    let mut hands = deal(&kinds, threads, !seats.is_empty());
    let (board, options) = (turn.board, turn.options.clone());
    thread::scope(|scope| {
        // Also if the caller's thread unwinds, since the scope waits for the others.
        let closer = Closer(board);
        seats.extend(hands.remove(0).iter().map(Seat::waiting));
        let mut helpers = Vec::new();
        for (number, hand) in (1..).zip(&hands) {
            let mut options = options.clone();
            options.seed = options.seed.wrapping_add(number);
            let hand_copy = hand.clone();
            let work = move || help(board, &hand_copy, options);
            let spawn = |()| thread::Builder::new().spawn_scoped(scope, work).ok();
            match crate::base::Shortage::probe_for_thread().ok().and_then(spawn) {
                Some(helper) => helpers.push(helper),
                None => seats.extend(hand.iter().map(Seat::waiting)),
            }
        }
        take_turns(seats, turn, LONGEST_SHARED_TURN, true);
        while !turn.must_stop() && helpers.iter().any(|helper| !helper.is_finished()) {
            thread::sleep(Duration::from_millis(1));
            _ = turn.control.check();
            turn.show();
        }
        drop(closer);
        for helper in helpers {
            turn.stats
                .absorb(&helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
    });
    turn.show();
}

struct Closer<'a>(&'a Board<'a>);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.is_over.store(true, Relaxed);
    }
}

type Hand = Vec<(&'static Kind, f64)>;

/// Shares out the strategies evenly. Spare threads run them again, with other seeds.
fn deal(kinds: &[(&'static Kind, f64)], threads: usize, has_cores: bool) -> Vec<Hand> {
    let mut hands = vec![Hand::new(); threads];
    let mut loads = vec![0.0; threads];
    loads[0] = if has_cores { CORES_SHARE } else { 0.0 };
    let mut kinds = kinds.to_vec();
    kinds.sort_by(|a, b| b.1.total_cmp(&a.1));
    let count = kinds.len().max(threads - usize::from(has_cores));
    for &kind in kinds.iter().cycle().take(count) {
        let lightest = (0..threads).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
        loads[lightest] += kind.1;
        hands[lightest].push(kind);
    }
    hands
}

fn help(board: &Board, hand: &Hand, options: Options) -> Stats {
    let _closer = PanicCloser(board);
    let (mut control, mut stats) = (Control::unlimited(), Stats::default());
    control.interrupt = Some(&board.is_over);
    let (limits, show) = (Limits::of_call(&stats, &control), &mut |_: &Board| {});
    let mut turn = Turn::new(board, options, limits, &mut control, &mut stats, show);
    take_turns(hand.iter().map(Seat::waiting).collect(), &mut turn, LONGEST_SHARED_TURN, true);
    stats
}

struct PanicCloser<'a>(&'a Board<'a>);

impl Drop for PanicCloser<'_> {
    fn drop(&mut self) {
        self.0.is_over.fetch_or(thread::panicking(), Relaxed);
    }
}

fn take_turns(mut seats: Vec<Seat>, turn: &mut Turn, longest: u64, has_company: bool) {
    let (start, hurry) = (turn.stats.ticks, turn.options.hurry.pow(2));
    let mut idle_turns = 0;
    while !turn.must_stop()
        && let Some(index) =
            (0..seats.len()).min_by(|&a, &b| seats[a].clock.total_cmp(&seats[b].clock))
    {
        let before = turn.stats.ticks;
        let ticks = ((before - start) / 16).clamp(SHORTEST_TURN / hurry + 1, longest);
        if seats[index].play(turn, ticks) == Next::Retire {
            seats.remove(index);
        }
        idle_turns = if turn.stats.ticks == before { idle_turns + 1 } else { 0 };
        if has_company && idle_turns > 100 {
            thread::sleep(Duration::from_millis(1));
            _ = turn.control.check();
        }
        let is_tired = turn.stats.ticks - start > PATIENCE / hurry || idle_turns > 100;
        if is_tired && !has_company && !seats.iter().any(|seat| seat.is_complete) {
            return;
        }
    }
}
