//! Finding the earlier node that a node equals, by ever more costly means.

use super::Sweep;
use super::netlist::FALSE;
use super::prover::Answer;
use crate::base::{Control, Effort, Lit, Var};
use crate::engines::cdcl::engine::Refuted;
use crate::proof::Rule;

/// The leaders of its class that a node is compared with as a conjunction, and in a window.
const MAX_COMPARED: usize = 64;
const MAX_NEARBY: usize = 32;
/// For a twin that agrees in a window.
const LOCAL_TRY: Effort = Effort { conflicts: 100, ticks: 3000 };
const SHORT_TRY: Effort = Effort { conflicts: 30, ticks: u64::MAX };
const LONG_TRY: Effort = Effort { conflicts: 1000, ticks: u64::MAX };
/// So many candidates may outlast their short tries.
const MAX_OPEN: usize = 4;
/// For a member of a large class, where failed tries take long.
const GLANCE: Effort = Effort { conflicts: 30, ticks: 500 };

impl Sweep<'_> {
    /// The proof has the equivalence if one is found.
    pub(super) fn find_twin(
        &mut self,
        own: Lit,
        control: &mut Control,
    ) -> Result<Option<Lit>, Refuted> {
        let anchor = self.windows.anchor(&self.netlist.inputs[own.var().index()]);
        if let copy @ Some(_) = self.find_copy(own.var().index()) {
            return Ok(copy);
        }
        match self.find_nearby(own, anchor, control)? {
            None => self.find_equal(own, control),
            twin => Ok(twin),
        }
    }

    /// An earlier conjunction of the same inputs.
    fn find_copy(&mut self, node: usize) -> Option<Lit> {
        let netlist = &self.netlist;
        self.engine.stats.ticks += 2;
        let leaders =
            self.classes.leaders(node).iter().rev().take(MAX_COMPARED).map(|&n| n as usize);
        let mut copies = leaders.filter(|&leader| netlist.inputs[leader] == netlist.inputs[node]);
        let copy =
            copies.find(|&copy| netlist.is_conjunction(node) && netlist.is_conjunction(copy))?;
        let twin = Var::from_index(copy).positive();
        let [own, other] = [node, copy].map(|n| self.netlist.origin(Var::from_index(n).positive()));
        self.engine.log(Rule::Implied, &[!own, other]);
        self.engine.log(Rule::Implied, &[own, !other]);
        self.copies += 1;
        Some(twin)
    }

    /// Whether telling nodes apart costs too much to be done for each.
    fn is_deep(&self) -> bool {
        self.failures.1 > self.engine.options.circuit_deep * (self.failures.0 + 100)
    }

    /// A twin among the leaders after `anchor` that agree with the node in their windows.
    fn find_nearby(
        &mut self,
        own: Lit,
        anchor: u32,
        control: &mut Control,
    ) -> Result<Option<Lit>, Refuted> {
        let node = own.var().index();
        if anchor == 0 || self.classes.leaders(node).len() < 2 - usize::from(self.is_deep()) {
            return Ok(None);
        }
        let first = self.classes.leaders(node).partition_point(|&leader| leader < anchor);
        let nearby = self.classes.leaders(node)[first..].iter().take(MAX_NEARBY);
        let mut tries = 0;
        for twin in Vec::from_iter(nearby.map(|&leader| self.classes.aligned(leader, node))) {
            let (agree, ticks) = self.windows.agree([own, twin], &self.netlist);
            self.engine.stats.ticks += ticks;
            if agree && tries < MAX_OPEN {
                tries += 1;
                if let Answer::Impossible = self.attempt(own, twin, LOCAL_TRY, control)? {
                    return Ok(Some(twin));
                }
            }
        }
        Ok(None)
    }

    /// A true twin is mostly proved at once, so all candidates get a short try before any a long one.
    fn find_equal(&mut self, own: Lit, control: &mut Control) -> Result<Option<Lit>, Refuted> {
        let (node, mut tried, mut open) = (own.var().index(), Vec::new(), Vec::new());
        if self.is_deep() && self.classes.size(node) > 2 {
            let leaders = self.classes.leaders(node);
            let Some(&leader) = leaders.first().filter(|&&first| first == 0).or(leaders.last())
            else {
                return Ok(None);
            };
            let twin = self.classes.aligned(leader, node);
            let answer = self.compare(own, twin, GLANCE, control)?;
            return Ok(matches!(answer, Answer::Impossible).then_some(twin));
        }
        while open.len() < MAX_OPEN
            && let Some(twin) = self.classes.candidate(node, &tried, &self.netlist)
        {
            match self.attempt(own, twin, SHORT_TRY, control)? {
                Answer::Impossible => return Ok(Some(twin)),
                Answer::Possible => {}
                Answer::Open => open.push(twin),
            }
            tried.push(twin);
        }
        tried.retain(|twin| !open.contains(twin));
        while !open.is_empty()
            && let Some(twin) = self.classes.candidate(node, &tried, &self.netlist)
        {
            match self.attempt(own, twin, LONG_TRY, control)? {
                Answer::Impossible => return Ok(Some(twin)),
                Answer::Possible => tried.push(twin),
                Answer::Open => break,
            }
        }
        Ok(None)
    }

    fn attempt(
        &mut self,
        own: Lit,
        twin: Lit,
        effort: Effort,
        control: &mut Control,
    ) -> Result<Answer, Refuted> {
        let start = self.engine.stats.ticks;
        let answer = self.compare(own, twin, effort, control)?;
        if !matches!(answer, Answer::Impossible) && effort.ticks == u64::MAX {
            self.failures =
                (self.failures.0 + 1, self.failures.1 + self.engine.stats.ticks - start);
        }
        if let Answer::Possible = answer {
            let pattern = Vec::from_iter(self.prover.pattern(&self.netlist));
            self.classes.collect(&pattern, self.engine.stats.ticks - start);
            self.classes.refine_if_due(own.var().index(), &self.netlist);
        }
        Ok(answer)
    }

    /// Whether the two can differ. Logs each way in which they cannot.
    fn compare(
        &mut self,
        own: Lit,
        twin: Lit,
        effort: Effort,
        control: &mut Control,
    ) -> Result<Answer, Refuted> {
        for case in [[own, !twin], [!own, twin]] {
            let case = match case[1] {
                FALSE => continue,
                second if second == !FALSE => &case[..1],
                _ => &case[..],
            };
            match self.prover.ask(case, effort, &self.netlist, self.engine, control)? {
                Answer::Impossible if self.engine.proof.is_some() => {
                    let clause = case.iter().map(|&literal| !self.netlist.origin(literal));
                    self.engine.log(Rule::Implied, &Vec::from_iter(clause));
                }
                Answer::Impossible => {}
                other => return Ok(other),
            }
        }
        Ok(Answer::Impossible)
    }
}
