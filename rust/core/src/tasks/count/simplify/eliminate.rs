//! Removing subsumed clauses, and resolving away variables that are hidden or defined.

use super::definitions::{is_defined, telling};
use crate::base::{Lit, Meter, Stopped, Var};
use crate::tasks::count::problem::{Problem, normalized};

const MAX_RESOLUTIONS: usize = 400;
/// Longer resolvents would tie together parts that the search could have split.
const MAX_RESOLVENT: usize = 4;
/// How many more clauses, and how long ones, a bold run accepts to be rid of a hidden variable.
const BOLD_LIMITS: (usize, usize) = (16, 20);
const MAX_SUBSUMPTION_CANDIDATES: usize = 1000;
/// Writing a longer clause anew for each of its variables would take quadratic time.
const MAX_RESOLVED: usize = 1000;

struct Eliminator {
    /// `None` once removed.
    clauses: Vec<Option<Vec<Lit>>>,
    /// The clauses of each literal, removed ones included.
    occurrences: Vec<Vec<u32>>,
    is_bold: bool,
}

pub(super) fn run(problem: &mut Problem, is_bold: bool, meter: &mut Meter) -> Result<(), Stopped> {
    let budget = meter.spent() + 1_000_000 + 100 * problem.size() as u64;
    let occurrences = vec![Vec::new(); 2 * problem.num_vars()];
    let mut state = Eliminator { clauses: Vec::new(), occurrences, is_bold };
    for clause in problem.clauses.drain(..) {
        meter.spend(clause.len())?;
        state.add(clause);
    }
    let mut checked = 0;
    let mut is_touched = vec![true; problem.num_vars()];
    while meter.spent() < budget {
        while checked < state.clauses.len() && meter.spent() < budget {
            meter.spend(state.remove_subsumed(checked))?;
            checked += 1;
        }
        let touched = (0..is_touched.len())
            .filter(|&var| std::mem::take(&mut is_touched[var]) && !problem.pinned[var]);
        let mut vars: Vec<Var> = touched.map(Var::from_index).collect();
        if vars.is_empty() {
            break;
        }
        meter.spend(is_touched.len() / 8)?;
        vars.sort_by_cached_key(|&var| state.resolutions(var));
        for var in vars {
            if let Some(removed) = state.eliminate(var, &problem.shown, meter)? {
                problem.shown[var.index()] = false;
                removed.iter().for_each(|literal| is_touched[literal.var().index()] = true);
            }
        }
    }
    problem.clauses = state.clauses.into_iter().flatten().collect();
    Ok(())
}

impl Eliminator {
    fn add(&mut self, clause: Vec<Lit>) {
        let index = self.clauses.len() as u32;
        clause.iter().for_each(|literal| self.occurrences[literal.index()].push(index));
        self.clauses.push(Some(clause));
    }

    fn with(&self, literal: Lit) -> impl Iterator<Item = &[Lit]> + Clone {
        let indices = self.occurrences[literal.index()].iter();
        indices.filter_map(|&index| self.clauses[index as usize].as_deref())
    }

    fn resolutions(&self, var: Var) -> usize {
        self.with(var.positive()).count() * self.with(!var.positive()).count()
    }

    /// Removes the clauses that clause `index` subsumes, and returns the ticks that it took.
    fn remove_subsumed(&mut self, index: usize) -> usize {
        let Some(clause) = self.clauses[index].take() else { return 1 };
        let lists = clause.iter().map(|literal| &self.occurrences[literal.index()][..]);
        let rarest = lists.min_by_key(|list| list.len()).unwrap_or_default();
        let candidates = &rarest[..rarest.len().min(MAX_SUBSUMPTION_CANDIDATES)];
        for &other in candidates {
            self.clauses[other as usize].take_if(|other| {
                other.len() >= clause.len() && clause.iter().all(|l| other.binary_search(l).is_ok())
            });
        }
        self.clauses[index] = Some(clause);
        1 + candidates.len()
    }

    /// Replaces the clauses of `var` by their resolvents, if these are no more and the count stays.
    /// Returns the literals of the clauses replaced.
    fn eliminate(
        &mut self,
        var: Var,
        shown: &[bool],
        meter: &mut Meter,
    ) -> Result<Option<Vec<Lit>>, Stopped> {
        let pivot = var.positive();
        let both = self.with(pivot).chain(self.with(!pivot));
        let count = both.clone().count();
        meter.spend(1 + both.clone().map(|c| c.len().min(MAX_RESOLVED)).sum::<usize>())?;
        let resolutions = self.resolutions(var);
        if count == 0
            || resolutions > MAX_RESOLUTIONS
            || (resolutions > 0 && both.clone().any(|clause| clause.len() > MAX_RESOLVED))
            || (shown[var.index()] && !is_defined(var, telling(both.clone(), count), shown))
        {
            return Ok(None);
        }
        let (growth, max_length) = match shown[var.index()] || !self.is_bold {
            true => (0, MAX_RESOLVENT),
            false => BOLD_LIMITS,
        };
        let mut resolvents = Vec::new();
        for with in self.with(pivot) {
            for without in self.with(!pivot) {
                meter.spend(with.len() + without.len())?;
                let literals = with.iter().chain(without).copied().filter(|l| l.var() != var);
                let Some(resolvent) = normalized(literals.collect()) else { continue };
                let longest = max_length.max(with.len()).max(without.len());
                if resolvents.len() == count + growth || resolvent.len() > longest {
                    return Ok(None);
                }
                resolvents.push(resolvent);
            }
        }
        let removed = both.flatten().copied().collect();
        for literal in [pivot, !pivot] {
            for index in std::mem::take(&mut self.occurrences[literal.index()]) {
                self.clauses[index as usize] = None;
            }
        }
        resolvents.into_iter().for_each(|resolvent| self.add(resolvent));
        Ok(Some(removed))
    }
}
