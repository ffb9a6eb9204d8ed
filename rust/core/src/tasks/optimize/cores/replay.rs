//! Applying the cores of an earlier call to an objective that may have other weights and clauses.

use super::Cores;
use super::reformulation::Origin;
use crate::base::Effort;
use crate::base::Lists;
use crate::encode::Sink;
use crate::engines::cdcl::Solver;
use crate::tasks::optimize::turn::Turn;
use crate::tasks::optimize::warm_start::Reusable;

const ONE_CHECK: Effort = Effort { conflicts: 2000, ticks: 3_000_000 };
/// The literals of learned clauses that are passed on.
const MAX_LEARNED: usize = 100_000;

#[derive(Clone, Copy)]
enum Member {
    Soft(usize),
    /// A core, and the place among its outputs.
    Output(usize, usize),
    /// A soft clause that the objective no longer has.
    Gone,
}

#[derive(Clone, Default)]
pub struct SavedCores {
    /// The members of each core, and how many of them must be true.
    cores: Vec<(Vec<Member>, usize)>,
    /// So many of the first hold in every model. The others rest on hardening, or on another problem.
    num_facts: usize,
    /// Clauses that follow from the hard part.
    learned: Lists<i32>,
}

impl SavedCores {
    /// For a problem that may not imply the old one.
    pub fn doubt(&mut self) {
        (self.num_facts, self.learned) = (0, Lists::default());
    }

    pub fn rename(&mut self, rename: impl Fn(i32) -> i32) {
        self.learned = self.learned.map(rename);
    }
}

impl Cores {
    /// Makes the search start from `reusable`, and note what [`save`](Self::save) needs.
    pub fn remember(&mut self, reusable: Option<Reusable>, num_visible: u32) {
        let mut facts = SavedCores::default();
        if let Some(reusable) = &reusable {
            facts.learned = reusable.saved.learned.clone();
            facts.learned.iter().for_each(|clause| self.solver.add(clause));
        }
        (self.reusable, self.facts, self.collects_below) = (reusable, facts, Some(num_visible));
    }

    /// Must be called before the solver loses a model.
    pub(super) fn close_facts(&mut self) {
        if let Some(num_visible) = self.collects_below.take() {
            let mut learned = self.solver.learned_clauses(num_visible, MAX_LEARNED);
            for clause in self.facts.learned.iter().filter(|clause| clause.len() > 1) {
                if learned.items().len() < MAX_LEARNED {
                    learned.push(clause.iter().copied());
                }
            }
            (self.facts.learned, self.facts.num_facts) = (learned, self.objective.cores.len());
        }
    }

    pub fn save(&mut self) -> SavedCores {
        // The old bound may have settled the call before the old cores were needed.
        if let Some(Reusable { mut saved, softs, .. }) = self.reusable.take() {
            for member in saved.cores.iter_mut().flat_map(|core| &mut core.0) {
                if let Member::Soft(soft) = *member {
                    *member = softs[soft].map_or(Member::Gone, Member::Soft);
                }
            }
            return saved;
        }
        self.close_facts();
        let (terms, cores) = (&self.objective.terms, &self.objective.cores);
        let member = |&term: &usize| match terms[term].origin {
            Origin::Soft(soft) => Member::Soft(soft),
            Origin::Count(core) => {
                Member::Output(core, cores[core].outputs.partition_point(|&other| other < term))
            }
        };
        let cores =
            cores.iter().map(|core| (core.members.iter().map(member).collect(), core.least));
        SavedCores { cores: cores.collect(), ..std::mem::take(&mut self.facts) }
    }

    pub(super) fn replay(&mut self, reusable: Reusable, turn: &mut Turn) {
        // For each old core, the new one with the same members.
        let mut heirs: Vec<Option<usize>> = Vec::new();
        for (index, (members, least)) in reusable.saved.cores.iter().enumerate() {
            if turn.must_stop() {
                return;
            }
            turn.spend(members.len() as u64);
            let find = |&member: &Member| match member {
                Member::Soft(soft) => reusable.softs[soft],
                Member::Gone => None,
                Member::Output(core, place) => self.output(heirs[core]?, place),
            };
            let found: Option<Vec<usize>> = members.iter().map(find).collect();
            let found = found
                .filter(|terms| terms.iter().all(|&term| self.objective.terms[term].weight > 0));
            let core = match found {
                Some(terms) if index < reusable.saved.num_facts => Some(terms),
                Some(terms) if *least == 1 && self.credit > 0 => {
                    self.try_solve(&terms, ONE_CHECK, turn)
                }
                Some(terms) if *least > 1 && self.are_exclusive(&terms, turn) => Some(terms),
                _ => None,
            };
            let is_same = core.as_ref().is_some_and(|core| core.len() == members.len());
            heirs.push(is_same.then_some(self.objective.cores.len()));
            if let Some(core) = core {
                self.relax(core, *least, turn);
            }
        }
    }

    /// An output of a core, which is made now if it is due.
    fn output(&mut self, core: usize, place: usize) -> Option<usize> {
        if place == self.objective.cores[core].outputs.len() {
            let index = self.objective.due.iter().position(|&other| other == core)?;
            self.objective.due.remove(index);
            self.objective.extend(core, &mut self.solver);
        }
        self.objective.cores[core].outputs.get(place).copied()
    }

    /// Whether propagation shows that at most one of the terms is false.
    fn are_exclusive(&mut self, terms: &[usize], turn: &mut Turn) -> bool {
        let mut literals = self.objective.literals(terms);
        literals.sort_unstable();
        let excludes_all = |solver: &mut Solver, literal: i32| {
            let mut count = 1;
            let visit = &mut |other| count += usize::from(literals.binary_search(&other).is_ok());
            !solver.probe(-literal, visit) || count == literals.len()
        };
        turn.book(&mut self.solver, |solver| literals.iter().all(|&l| excludes_all(solver, l)))
    }
}
