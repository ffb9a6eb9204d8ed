//! Refutation by the pigeonhole principle.
//!
//! *Demands* are clauses with no literal in common, so each needs a true literal of its own. Their
//! literals are divided into *slots*, within which any two exclude each other. A model would thus
//! match every demand to a different slot; if there is no such matching, there is no model. How
//! demands and slots are chosen is heuristic, and has no bearing on soundness.

mod exclusions;
mod matching;
mod rivals;

use std::cmp::Reverse;

use self::exclusions::Exclusions;
use super::refutation::Refutation;
use crate::base::{Lists, Lit, Meter, Stopped};
use crate::reason::formula::Formula;

const NONE: u32 = u32::MAX;

/// CDCL refutes fewer demands than this at once.
const MIN_DEMANDS: usize = 4;

/// The ticks that the search may waste, beyond one for each clause of the formula.
const PATIENCE: u64 = 50_000;

/// A demand of n literals earns its region this many ticks times n², which covers any encoding of
/// slots of about n literals. Regions that cost more are circuits, where implications run far.
const CREDIT: u64 = 8;
const MAX_CREDITED: u64 = 128;

/// Demands that outnumber their slots.
type Crowd<'a> = Vec<&'a [Lit]>;

pub fn refute(formula: &Formula, meter: &mut Meter) -> Result<Option<Refutation>, Stopped> {
    if let found @ Some(_) = refute_as_written(formula, meter)? {
        return Ok(found);
    }
    formula.rejoined(meter)?.map_or(Ok(None), |rejoined| refute_as_written(&rejoined, meter))
}

fn refute_as_written(formula: &Formula, meter: &mut Meter) -> Result<Option<Refutation>, Stopped> {
    let mut search = Search::new(formula, meter)?;
    let mut seeds = search.occurrences.items().to_vec();
    meter.spend(seeds.len())?;
    seeds.retain(|&clause| !std::mem::replace(&mut search.is_tried[clause as usize], true));
    search.is_tried.fill(false);
    seeds.sort_by_key(|&clause| Reverse(formula.clauses[clause as usize].len()));

    let mut deadline = meter.spent() + PATIENCE + formula.clauses.len() as u64;
    for seed in seeds {
        if meter.spent() > deadline {
            break;
        }
        if !search.is_tried[seed as usize]
            && let Some(crowd) = search.crowd_around(seed, &mut deadline, meter)?
        {
            let seated = |&lit: &Lit| (formula.numbering.outer(lit), search.slot_of[lit.index()]);
            let demands = crowd.iter().map(|demand| demand.iter().map(seated).collect());
            return Ok(Some(Refutation::Pigeonhole(demands.collect())));
        }
    }
    Ok(None)
}

struct Search<'a> {
    clauses: &'a Lists<Lit>,
    exclusions: Exclusions,
    /// For each literal, the clauses with it that could be demands.
    occurrences: Lists<u32>,
    is_tried: Vec<bool>,
    demands: Vec<&'a [Lit]>,
    /// For each literal, the index of its demand, or `NONE`.
    demand_of: Vec<u32>,
    slot_of: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(formula: &'a Formula, meter: &mut Meter) -> Result<Self, Stopped> {
        let exclusions = Exclusions::new(formula, meter)?;
        // Most binary clauses are exclusions. A binary demand has literals like the longer ones.
        let mut is_wanted = vec![false; formula.num_literals()];
        meter.scan(formula.clauses.items().len())?;
        for clause in formula.clauses.iter().filter(|clause| clause.len() > 2) {
            if clause.iter().all(|&lit| exclusions.has_any(lit)) {
                clause.iter().for_each(|lit| is_wanted[lit.index()] = true);
            }
        }
        let could_demand = |clause: &[Lit]| clause.iter().all(|lit| is_wanted[lit.index()]);
        Ok(Self {
            clauses: &formula.clauses,
            exclusions,
            occurrences: formula.occurrences(could_demand, meter)?,
            is_tried: vec![false; formula.clauses.len()],
            demands: Vec::new(),
            demand_of: vec![NONE; formula.num_literals()],
            slot_of: vec![NONE; formula.num_literals()],
        })
    }

    fn crowd_around(
        &mut self,
        seed: u32,
        deadline: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Crowd<'a>>, Stopped> {
        let Some(rivals) = self.grow_region(seed, deadline, meter)? else {
            self.demands.drain(..).flatten().for_each(|lit| self.demand_of[lit.index()] = NONE);
            return Ok(None);
        };
        let (region, grown) = (self.demands.clone(), meter.spent());
        if let Some(crowd) = self.find_crowd(meter)? {
            return Ok(Some(crowd));
        }
        // A region that kept within its credit must not use up the turn of the next, which on a
        // chessboard has the squares of the other colour.
        *deadline += meter.spent() - grown;
        if rivals.items().len() < MIN_DEMANDS * (MIN_DEMANDS - 1) {
            return Ok(None);
        }
        // Slots that suit the whole region may cut through a part of it that is too crowded.
        for index in rivals::large_clique(&rivals, meter)? {
            self.add_demand(region[index]);
        }
        self.find_crowd(meter)
    }

    fn add_demand(&mut self, clause: &'a [Lit]) {
        clause.iter().for_each(|lit| self.demand_of[lit.index()] = self.demands.len() as u32);
        self.demands.push(clause);
    }

    /// Collects the demands that exclusions connect to `seed`. Returns the *rivals* of each: those
    /// that it has an exclusion with for every literal of the shorter of the two. Returns
    /// `None` if the region costs too much.
    fn grow_region(
        &mut self,
        seed: u32,
        deadline: &mut u64,
        meter: &mut Meter,
    ) -> Result<Option<Lists<u32>>, Stopped> {
        let clauses = self.clauses;
        self.is_tried[seed as usize] = true;
        self.add_demand(&clauses[seed as usize]);
        let mut rivals = Lists::default();
        let (mut excluded, mut met, mut meetings) = (Vec::new(), Vec::new(), Vec::new());
        // What is excluded by way of another demand's literal may belong to a slot, so it waits.
        let (mut far, start, limit) = (Vec::new(), meter.spent(), *deadline);
        let mut credit = 0;
        loop {
            while self.demands.len() == rivals.len()
                && let Some(lit) = far.pop()
            {
                self.recruit(lit, meter)?;
            }
            let Some(&demand) = self.demands.get(rivals.len()) else { break };
            credit += CREDIT * (demand.len() as u64).min(MAX_CREDITED).pow(2);
            for &lit in demand {
                if meter.spent() > limit + credit {
                    return Ok(None);
                }
                self.exclusions.of(lit, meter)?;
                let could_demand = |lit: Lit| !self.occurrences[lit.index()].is_empty();
                self.exclusions
                    .detours(|lit| could_demand(lit) || could_demand(!lit), &mut excluded);
                for &(other, is_far) in &excluded[1..] {
                    if self.demand_of[other.index()] == NONE
                        && !self.occurrences[other.index()].is_empty()
                    {
                        match is_far {
                            true => far.push(other),
                            false => self.recruit(other, meter)?,
                        }
                    }
                    let owner = self.demand_of[other.index()];
                    if owner != NONE && owner as usize != rivals.len() {
                        meetings.resize(self.demands.len(), 0);
                        if meetings[owner as usize] == 0 {
                            met.push(owner);
                        }
                        meetings[owner as usize] += 1;
                    }
                }
            }
            rivals.push(met.drain(..).filter(|&other| {
                let needed = demand.len().min(self.demands[other as usize].len());
                std::mem::take(&mut meetings[other as usize]) >= needed
            }));
        }
        *deadline += credit.min(meter.spent() - start);
        Ok(Some(rivals))
    }

    /// Makes a demand of the longest clause with `lit` that overlaps no other.
    fn recruit(&mut self, lit: Lit, meter: &mut Meter) -> Result<(), Stopped> {
        let clauses = self.clauses;
        if self.demand_of[lit.index()] != NONE {
            return Ok(());
        }
        let occurrences = &self.occurrences[lit.index()];
        meter.spend(occurrences.len())?;
        let longest = (occurrences.iter().map(|&index| index as usize))
            .filter(|&index| !self.is_tried[index])
            .filter(|&index| clauses[index].iter().all(|lit| self.demand_of[lit.index()] == NONE))
            .max_by_key(|&index| clauses[index].len());
        if let Some(index) = longest {
            self.is_tried[index] = true;
            self.add_demand(&clauses[index]);
        }
        Ok(())
    }

    /// Forgets the demands if they can all be served.
    fn find_crowd(&mut self, meter: &mut Meter) -> Result<Option<Crowd<'a>>, Stopped> {
        let demands = std::mem::take(&mut self.demands);
        if demands.len() >= MIN_DEMANDS {
            let mut slots = 0;
            let mut choices = Lists::default();
            for &demand in &demands {
                for &lit in demand {
                    if self.slot_of[lit.index()] == NONE {
                        self.fill_slot(slots, lit, meter)?;
                        slots += 1;
                    }
                }
                choices.push(demand.iter().map(|lit| self.slot_of[lit.index()]));
            }
            if let Some(crowd) = matching::find_crowd(&choices, slots as usize, meter)? {
                return Ok(Some(crowd.into_iter().map(|index| demands[index]).collect()));
            }
        }
        for lit in demands.into_iter().flatten() {
            self.demand_of[lit.index()] = NONE;
            self.slot_of[lit.index()] = NONE;
        }
        Ok(None)
    }

    /// Greedily gathers literals of other demands that exclude `first` and each other.
    fn fill_slot(&mut self, slot: u32, first: Lit, meter: &mut Meter) -> Result<(), Stopped> {
        self.slot_of[first.index()] = slot;
        let own = self.demand_of[first.index()];
        let mut candidates = self.exclusions.of(first, meter)?.to_vec();
        candidates.retain(|lit| {
            ![NONE, own].contains(&self.demand_of[lit.index()]) && self.slot_of[lit.index()] == NONE
        });
        // The nearest exclusions are those of the constraint itself, not of its consequences.
        candidates.reverse();
        while let Some(member) = candidates.pop() {
            self.slot_of[member.index()] = slot;
            self.exclusions.of(member, meter)?;
            candidates.retain(|&lit| self.exclusions.contains(lit));
        }
        Ok(())
    }
}
