//! The parts of the engine, and what all techniques share: variables, the clock and the way out.

use fastrand::Rng;

use super::clauses::{Arena, Pending, ProofLog, Watches};
use super::data::{Extension, Heap, Numbering, Outer, Queue, Trail, Unchecked};
use super::propagators::Propagators;
use super::search::{
    Analysis, Batch, Binding, Mode, Nearby, Phases, Reduction, Repair, Restarts, Schedules,
};
use super::simplify::Simplification;
use super::team::Link;
use crate::base::{Control, Lit, Options, Progress, Stats, Var};
use crate::proof::{Rule, Tracer};

/// The clauses have no model. Every technique that can find this out returns it as its error.
#[derive(Clone, Copy, Debug)]
pub struct Refuted;

/// What the simplifiers remember about a variable.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// How many reasons there are to keep it from being removed.
    frozen: u32,
    /// The user has set its phase.
    pub has_binding_phase: bool,
    /// It is decided after all others, and never bumped.
    pub is_late: bool,
    /// How often the user's clauses brought it back.
    pub restorations: u8,
    /// It is eliminated or substituted, and goes at the next rebuild.
    pub removed: bool,
    /// No clause with it went away since elimination last tried it.
    pub eliminate_tried: bool,
    /// No clause with it arrived since subsumption last ran.
    pub subsume_tried: bool,
    pub sweep_tried: bool,
}

impl Flags {
    pub fn is_frozen(self) -> bool {
        self.frozen > 0
    }

    pub fn freeze(&mut self) {
        self.frozen = self.frozen.saturating_add(1);
    }

    pub fn melt(&mut self) {
        self.frozen = self.frozen.checked_sub(1).expect("the variable is frozen");
    }
}

#[derive(Clone, Default)]
pub struct Engine {
    pub options: Options,
    /// Whether clauses may follow a call. If not, less is kept.
    pub is_incremental: bool,
    pub is_refuted: bool,
    /// It works for another engine, whose counters are the ones to report.
    pub is_inner: bool,
    /// Its clauses keep their literals and its variables their numbers: it never simplifies.
    pub keeps_clauses: bool,
    /// As [`Solver::keep_trail`](super::Solver::keep_trail) says.
    pub keeps_trail: bool,
    pub stats: Stats,
    pub rng: Rng,

    pub numbering: Numbering,
    pub extension: Extension,
    pub proof: ProofLog,
    pub flags: Unchecked<Var, Flags>,
    pub assumptions: Vec<Outer>,
    /// Present while other threads work on the same call.
    pub link: Option<Link>,

    pub arena: Arena,
    pub watches: Watches,
    pub pending: Pending,
    pub propagators: Propagators,
    /// A buffer for the clause that is being added.
    pub incoming: Vec<Lit>,
    /// Clauses of variables that came back, waiting to be added again.
    pub restored: Vec<Vec<Outer>>,
    pub batch: Batch,
    /// All false between uses.
    pub marks: Unchecked<Lit, bool>,

    pub trail: Trail,
    pub queue: Queue,
    pub heap: Heap,
    pub phases: Phases,
    pub binding: Binding,

    pub analysis: Analysis,
    pub mode: Mode,
    pub restarts: Restarts,
    pub reduction: Reduction,
    pub schedules: Schedules,
    pub is_lucky_due: bool,
    pub repair: Repair,
    pub nearby: Nearby,
    pub simplification: Simplification,
}

impl Engine {
    pub fn new(options: Options, proof: Option<Tracer>, is_incremental: bool) -> Self {
        Self {
            is_incremental,
            rng: Rng::with_seed(options.seed),
            proof: ProofLog::new(proof),
            mode: Mode { score_increment: 1.0, ..Mode::default() },
            schedules: Schedules::new(&options),
            is_lucky_due: options.lucky,
            options,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn num_vars(&self) -> usize {
        self.trail.num_vars()
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + Clone + use<> {
        (0..self.num_vars()).map(Var::from_index)
    }

    pub fn lits(&self) -> impl DoubleEndedIterator<Item = Lit> + Clone + use<> {
        (0..2 * self.num_vars() as u32).map(Lit::from_code)
    }

    /// The words that the clauses take: what one pass over the formula costs.
    pub fn formula_size(&self) -> u64 {
        (self.arena.num_words() + 2 * self.watches.num_binaries() + self.num_vars()) as u64
    }

    /// Gives an outer variable its place in every table.
    pub fn activate(&mut self, outer: Var) -> Var {
        let var = Var::from_index(self.num_vars());
        self.repair.forget();
        self.numbering.activate(outer);
        self.trail.grow(var.index() + 1);
        self.watches.add_var();
        self.queue.add_var();
        self.heap.add_var();
        if self.mode.is_stable {
            self.heap.insert(var);
        }
        self.phases.add_var();
        // Beside local search this is all the randomness there is, and seed 0 does without it.
        if self.options.seed != 0 && self.rng.u32(..16) == 0 {
            self.phases.save(!var.positive());
        }
        self.flags.push(Flags::default());
        self.marks.extend([false; 2]);
        var
    }

    /// Whether to give up. Cheap enough to ask once per clause or variable.
    #[inline(always)]
    pub fn must_stop(&self, control: &mut Control) -> bool {
        control.is_due(self.stats.ticks) && self.report(control)
    }

    #[cold]
    fn report(&self, control: &mut Control) -> bool {
        let progress = Progress { stats: (!self.is_inner).then_some(&self.stats), fraction: None };
        self.proof.tracer().is_some_and(Tracer::has_failed)
            || self.link.as_ref().is_some_and(Link::is_closed)
            || control.report_at(self.stats.ticks, progress).is_err()
    }

    /// Records that the empty clause follows by propagation.
    pub fn refute(&mut self) -> Refuted {
        if !std::mem::replace(&mut self.is_refuted, true) {
            self.proof.log(Rule::Implied, &self.numbering, &[]);
        }
        Refuted
    }
}
