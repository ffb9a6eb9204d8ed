//! Soft clauses of which at most one can hold, as propagation shows. All but one of them cost.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Cores;
use crate::base::Lists;
use crate::tasks::optimize::turn::Turn;

/// The ticks for probing, and again for covering, beside some passes over the problem.
const ALLOWANCE: u64 = 1_000_000;
const PASSES: u64 = 10;

impl Cores {
    pub(super) fn relax_exclusions(&mut self, turn: &mut Turn) {
        let rivals = self.find_rivals(turn);
        let limit = turn.ticks() + ALLOWANCE + PASSES * turn.stage.size;
        let mut order: Vec<usize> =
            (0..rivals.len()).filter(|&term| !rivals[term].is_empty()).collect();
        order.sort_by_key(|&term| rivals[term].len());
        let mut marks = vec![false; rivals.len()];
        for seed in order {
            while self.objective.terms[seed].weight > 0 && turn.ticks() < limit && !turn.must_stop()
            {
                let mut clique = self.grow_clique(seed, &rivals, &mut marks, turn);
                if clique.len() < 2 {
                    break;
                }
                turn.options.credit(|all| &all.exclusions, 1);
                clique.sort_unstable();
                while clique.len() > 1 {
                    turn.spend(clique.len() as u64);
                    self.relax(clique.clone(), clique.len() - 1, turn);
                    clique.retain(|&term| self.objective.terms[term].weight > 0);
                }
            }
        }
    }

    /// For each term, those that are true if it is false. One that cannot be false is a core.
    fn find_rivals(&mut self, turn: &mut Turn) -> Lists<u32> {
        let terms = &self.objective.terms;
        let count = terms.len();
        // The literal of a longer soft clause seldom implies another, and is costly to look up.
        let is_probed = |&term: &usize| {
            term < turn.stage.softs.len()
                && turn.stage.softs[term].len() == 1
                && terms[term].weight > 0
        };
        let probed: Vec<usize> = (0..count).filter(is_probed).collect();
        let places: FxHashMap<i32, u32> =
            probed.iter().map(|&term| (terms[term].literal, term as u32)).collect();
        let limit = turn.ticks() + ALLOWANCE + PASSES * turn.stage.size;
        let mut pairs = Vec::new();
        for term in probed {
            if turn.ticks() > limit || turn.must_stop() {
                break;
            }
            let mut visit =
                |implied| pairs.extend(places.get(&implied).map(|&other| (term, other)));
            let literal = -self.objective.terms[term].literal;
            if !turn.book(&mut self.solver, |solver| solver.probe(literal, &mut visit)) {
                self.relax(vec![term], 1, turn);
            }
        }
        let both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b), (b as usize, a as u32)]);
        let repeated = Lists::grouped(count, both_ways);
        let (mut rivals, mut last_seen) = (Lists::default(), vec![usize::MAX; count]);
        for (term, list) in repeated.iter().enumerate() {
            let is_new =
                |&other: &u32| std::mem::replace(&mut last_seen[other as usize], term) != term;
            rivals.push(list.iter().copied().filter(is_new));
        }
        rivals
    }

    /// The larger of two greedy cliques: one takes the rivals of `seed` that exclude most of the
    /// others first, and one those written next to it, as the members of a group tend to be.
    fn grow_clique(
        &self,
        seed: usize,
        rivals: &Lists<u32>,
        marks: &mut [bool],
        turn: &mut Turn,
    ) -> Vec<usize> {
        let of = |term: usize| rivals[term].iter().map(|&other| other as usize);
        let terms = &self.objective.terms;
        let mut central: Vec<usize> = of(seed).filter(|&term| terms[term].weight > 0).collect();
        let mut near = central.clone();
        near.sort_by_key(|&term| Reverse(term.abs_diff(seed)));
        central.iter().for_each(|&term| marks[term] = true);
        central.sort_by_cached_key(|&term| {
            turn.spend(1 + rivals[term].len() as u64 / 16);
            (
                of(term).filter(|&other| marks[other]).count(),
                terms[term].weight,
                Reverse(rivals[term].len()),
            )
        });
        central.iter().for_each(|&term| marks[term] = false);
        let [central, near] = [central, near].map(|mut candidates| {
            let mut clique = vec![seed];
            while let Some(member) = candidates.pop() {
                clique.push(member);
                turn.spend(1 + rivals[member].len() as u64 / 8);
                of(member).for_each(|other| marks[other] = true);
                candidates.retain(|&term| marks[term]);
                of(member).for_each(|other| marks[other] = false);
            }
            clique
        });
        if near.len() > central.len() { near } else { central }
    }
}
