//! The search loop, which can pause between any two nodes.

use super::branching::{Advice, Brancher};
use super::lemmas::Lemmas;
use super::{Assignment, Choice, Conflict, Event, Observer, Options, load};
use crate::base::{Control, Lit, Meter, Stats, Stopped};
use crate::problem::{Cnf, Model, Numbering, Outcome};
use crate::proof::Tracer;
use crate::reason::propagation::{Cause, Tracking, UnitPropagator};

/// A decision whose negation is still to be tried.
struct Branch {
    trail_length: usize,
    bookmark: usize,
    /// The share of the whole tree on either side.
    share: f64,
}

pub(crate) struct Search {
    numbering: Numbering,
    num_vars: u32,
    trail: UnitPropagator,
    brancher: Brancher,
    /// Taken when the search starts.
    assumptions: Option<Vec<Lit>>,
    /// The assumptions that a refutation may rest on.
    core: Vec<i32>,
    branches: Vec<Branch>,
    lemmas: Lemmas,
    /// Whether the current branch has nothing more to give.
    is_closed: bool,
    /// The shares of the tree below the current node and before it.
    share: f64,
    done: f64,
    /// How much of the trail the observer has seen.
    reported: usize,
}

/// What one call lends to the search.
struct Call<'a, 'c, O> {
    proof: Option<&'a mut Tracer>,
    meter: Meter<'a, 'c>,
    observer: &'a mut O,
}

impl Search {
    /// The assumptions must be valid literals.
    pub fn new(
        cnf: &Cnf,
        assumptions: &[i32],
        options: Options,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let tracking =
            if options.pure_literals { Tracking::PureLiterals } else { Tracking::SatisfiedClauses };
        let (numbering, trail) = load(cnf, assumptions, tracking, control)?;
        Ok(Self {
            num_vars: assumptions.iter().fold(cnf.num_vars(), |max, l| max.max(l.unsigned_abs())),
            trail,
            brancher: Brancher::new(options.branching, numbering.len()),
            assumptions: Some(assumptions.iter().map(|&given| numbering.inner(given)).collect()),
            numbering,
            core: Vec::new(),
            branches: Vec::new(),
            lemmas: Lemmas::default(),
            is_closed: false,
            share: 1.0,
            done: 0.0,
            reported: 0,
        })
    }

    /// Searches on for about `ticks`, and returns [`Outcome::Unknown`] if they or a limit of
    /// `control` run out. Every call must get the same proof, which is not flushed.
    pub fn resume(
        &mut self,
        ticks: u64,
        proof: Option<&mut Tracer>,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Outcome {
        self.run(ticks, proof, control, stats, &mut ())
    }

    /// The share of the tree that is finished, taking the two sides of a decision as equal.
    pub fn fraction_done(&self) -> f64 {
        self.done.min(1.0)
    }

    pub(super) fn run(
        &mut self,
        ticks: u64,
        proof: Option<&mut Tracer>,
        control: &mut Control,
        stats: &mut Stats,
        observer: &mut impl Observer,
    ) -> Outcome {
        let mut call = Call { proof, meter: Meter::new(control, stats), observer };
        self.explore(ticks, &mut call).unwrap_or(Outcome::Unknown)
    }

    pub(super) fn assignment(&self) -> Assignment<'_> {
        Assignment { trail: &self.trail, numbering: &self.numbering }
    }

    /// Gives up the current branch, so that the search goes on to further models.
    pub(super) fn close_branch(&mut self) {
        self.is_closed = true;
        self.done += self.share;
    }

    fn explore<O: Observer>(&mut self, ticks: u64, call: &mut Call<O>) -> Result<Outcome, Stopped> {
        if let Some(assumptions) = self.assumptions.take() {
            self.start(&assumptions, call)?;
        }
        loop {
            if self.is_closed && self.branches.is_empty() {
                call.proof.iter_mut().for_each(|proof| self.lemmas.conclude(proof));
                return Ok(Outcome::Unsat(self.core.clone()));
            }
            if !self.is_closed && self.trail.satisfies_all() {
                call.observer.satisfied(self.assignment());
                let mut model = Model::new(self.num_vars);
                self.assignment().literals().for_each(|literal| model.set(literal));
                return Ok(Outcome::Sat(model));
            }
            call.meter
                .step(std::mem::take(&mut self.trail.ticks) as usize, || self.fraction_done())?;
            if call.meter.spent() >= ticks {
                return Err(Stopped);
            }
            if self.is_closed {
                self.flip(call)?;
            } else if let Some(literal) = self.trail.next_pure() {
                self.extend(literal, Cause::Pure, call)?;
            } else {
                self.branch(call)?;
            }
        }
    }

    /// Propagates the units and then each assumption, and works out the core in advance.
    fn start<O: Observer>(&mut self, given: &[Lit], call: &mut Call<O>) -> Result<(), Stopped> {
        let trail = &mut self.trail;
        let mut false_clause = trail.propagate_units();
        let mut refused = None;
        for &literal in given {
            if false_clause.is_none() && refused.is_none() {
                refused = (!trail.assume(literal)).then_some(literal);
                false_clause = trail.propagate();
            }
        }
        let roots = match (false_clause, refused) {
            (Some(clause), _) => trail.clauses[clause].iter().map(|&l| !l).collect(),
            (_, Some(literal)) => vec![!literal],
            // The search sees only the clauses left, so only what shortened them can matter.
            _ => trail.literals().iter().copied().filter(|&l| trail.occurs(!l)).collect(),
        };
        let core = trail.assumptions_behind(roots).into_iter().chain(refused);
        self.core = core.map(|literal| self.numbering.outer(literal)).collect();
        self.core.iter().for_each(|&literal| self.lemmas.suppose(literal));
        let refused = refused.map(|literal| Conflict::Given(self.numbering.outer(literal)));
        self.record(false_clause.map(Conflict::Clause).or(refused), call)
    }

    fn branch<O: Observer>(&mut self, call: &mut Call<O>) -> Result<(), Stopped> {
        call.meter.fraction = Some(self.fraction_done());
        let advice = match call.observer.choose(self.assignment()) {
            Choice::Heuristic => {
                self.brancher.advise(&self.trail, |t| call.meter.spend(t as usize))?
            }
            Choice::Literal(literal) if self.assignment().is_free(literal) => {
                Advice { failed: Vec::new(), decision: Some(self.numbering.inner(literal)) }
            }
            _ => return Err(Stopped),
        };
        for &literal in &advice.failed {
            if !self.is_closed && !self.trail.satisfies_all() && self.trail.is_free(literal) {
                self.lemmas.derive(self.numbering.outer(!literal), call.proof.as_deref_mut());
                self.extend(!literal, Cause::Failure, call)?;
            }
        }
        // A failure may have made a literal pure; those come before any decision.
        while !self.is_closed
            && let Some(literal) = self.trail.next_pure()
        {
            self.extend(literal, Cause::Pure, call)?;
        }
        let is_current = |l: Lit| advice.failed.is_empty() || self.trail.matters(l.var());
        match advice.decision {
            Some(literal) if !self.is_closed && is_current(literal) => {
                call.meter.stats.decisions += 1;
                self.share /= 2.0;
                let trail_length = self.trail.literals().len();
                let bookmark = self.brancher.bookmark();
                self.branches.push(Branch { trail_length, bookmark, share: self.share });
                self.lemmas.suppose(self.numbering.outer(literal));
                self.extend(literal, Cause::Decision, call)
            }
            _ => Ok(()),
        }
    }

    fn flip<O: Observer>(&mut self, call: &mut Call<O>) -> Result<(), Stopped> {
        if call.proof.as_ref().is_some_and(|proof| proof.has_failed()) {
            return Err(Stopped);
        }
        let Branch { trail_length, bookmark, share } =
            self.branches.pop().expect("a decision is open");
        let decision = self.trail.literals()[trail_length];
        self.lemmas.refute(call.proof.as_deref_mut());
        self.brancher.backtrack(bookmark);
        self.trail.truncate(trail_length);
        (self.is_closed, self.share, self.reported) = (false, share, trail_length);
        self.extend(!decision, Cause::Flip, call)
    }

    fn extend<O: Observer>(
        &mut self,
        literal: Lit,
        cause: Cause,
        call: &mut Call<O>,
    ) -> Result<(), Stopped> {
        self.trail.assign(literal, cause);
        let conflict = self.trail.propagate().map(Conflict::Clause);
        self.record(conflict, call)
    }

    /// Books a round of propagation, and shows it to the observer.
    fn record<O: Observer>(
        &mut self,
        conflict: Option<Conflict>,
        call: &mut Call<O>,
    ) -> Result<(), Stopped> {
        call.meter.stats.propagations += std::mem::take(&mut self.trail.propagations);
        if conflict.is_some() {
            call.meter.stats.conflicts += 1;
            self.close_branch();
        }
        if O::ACTIVE {
            let seen = std::mem::replace(&mut self.reported, self.trail.literals().len());
            let steps = self.trail.literals()[seen..].iter().map(|&l| self.assignment().event(l));
            let mut events = steps.chain(conflict.map(Event::Conflict));
            if events.any(|event| call.observer.event(event).is_break()) {
                return Err(Stopped);
            }
        }
        Ok(())
    }
}
