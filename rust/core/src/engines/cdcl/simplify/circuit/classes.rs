//! Nodes that no input pattern has told apart, up to negation.
//!
//! Counterexamples are collected in one word, a bit each, and then simulated on the whole circuit.
//! Until then, a node's word is brought up to date only when it is asked for.

use fastrand::Rng;

use super::netlist::Netlist;
use crate::base::{Control, Lit, Var};

const ALONE: u32 = u32::MAX;
/// Words of random patterns.
const ROUNDS: usize = 12;
const GATES_PER_TICK: usize = 4;

/// A range of `members`, which are in order. Those before `next` have had their turn, and the ones
/// among them that were not merged, the *leaders*, are packed at the start.
#[derive(Clone, Copy)]
struct Class {
    start: u32,
    leaders: u32,
    next: u32,
    end: u32,
}

#[derive(Default)]
pub struct Classes {
    class_of: Vec<u32>,
    classes: Vec<Class>,
    members: Vec<u32>,
    /// The value of each node under one pattern, by which signs are made equal.
    phases: Vec<bool>,
    words: Vec<u64>,
    /// How many counterexamples the words hold, and how many each node's word has seen.
    collected: u8,
    seen: Vec<u8>,
    stack: Vec<u32>,
    rng: Rng,
    pub ticks: u64,
    ticks_at_refinement: u64,
    /// The ticks that the collected patterns took to find.
    searched: u64,
}

impl Classes {
    /// Gives nothing when it is stopped.
    pub fn new(netlist: &Netlist, mut rng: Rng, control: &mut Control) -> Option<Self> {
        let count = netlist.len();
        let (mut words, mut hashes) = (vec![0; count], vec![0u64; count]);
        let mut phases = vec![false; count];
        for round in 0..ROUNDS {
            control.check().ok()?;
            for node in 1..count {
                words[node] = match round % 4 {
                    _ if netlist.is_gate(node) => netlist.evaluate(node, &words),
                    // Wide conjunctions need patterns that lean one way.
                    2 => rng.u64(..) & rng.u64(..) & rng.u64(..),
                    3 => rng.u64(..) | rng.u64(..) | rng.u64(..),
                    _ => rng.u64(..),
                };
                if round == 0 {
                    phases[node] = words[node] & 1 == 1;
                }
                let mixed = hashes[node] ^ words[node] ^ u64::from(phases[node]).wrapping_neg();
                hashes[node] = (mixed ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            }
        }
        let mut classes = Self {
            class_of: vec![ALONE; count],
            phases,
            words,
            seen: vec![0; count],
            rng,
            ticks: (count * ROUNDS / GATES_PER_TICK + count) as u64,
            ..Self::default()
        };
        classes.split(&mut hashes.into_iter().zip(0..).collect::<Vec<_>>(), 0);
        classes.ticks_at_refinement = classes.ticks;
        Some(classes)
    }

    /// How many nodes could be merged into another that is not the constant.
    pub fn num_twins(&self) -> usize {
        let varying = self.classes.iter().filter(|class| self.members[class.start as usize] != 0);
        varying.map(|class| (class.end - class.start - 1) as usize).sum()
    }

    /// Makes classes of the nodes with equal keys. Those before `turn` are leaders.
    fn split(&mut self, keyed: &mut [(u64, u32)], turn: u32) {
        keyed.sort_unstable();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let leaders = group.partition_point(|member| member.1 < turn);
            let is_open = group.len() > 1 && leaders < group.len();
            let class = if is_open { self.classes.len() as u32 } else { ALONE };
            group.iter().for_each(|member| self.class_of[member.1 as usize] = class);
            if is_open {
                let (start, leaders) = (self.members.len() as u32, leaders as u32);
                self.members.extend(group.iter().map(|member| member.1));
                let end = self.members.len() as u32;
                self.classes.push(Class { start, leaders, next: start + leaders, end });
            }
        }
    }

    /// The earlier nodes that `node` may equal.
    pub fn leaders(&self, node: usize) -> &[u32] {
        let Some(class) = self.classes.get(self.class_of[node] as usize) else { return &[] };
        &self.members[class.start as usize..][..class.leaders as usize]
    }

    /// How many nodes the class of `node` has left.
    pub fn size(&self, node: usize) -> usize {
        let class = self.classes.get(self.class_of[node] as usize);
        class.map_or(1, |class| (class.leaders + class.end - class.next) as usize)
    }

    /// The literal of `leader` that has had the values of `node`.
    pub fn aligned(&self, leader: u32, node: usize) -> Lit {
        Var::from_index(leader as usize)
            .with_value(self.phases[leader as usize] == self.phases[node])
    }

    /// Ends the turn of a node. Every node has one, in order.
    pub fn pass(&mut self, node: usize, is_merged: bool) {
        if let Some(class) = self.classes.get_mut(self.class_of[node] as usize) {
            self.members[(class.start + class.leaders) as usize] = node as u32;
            class.leaders += u32::from(!is_merged);
            class.next += 1;
        }
    }

    /// A leader, other than those `tried`, that the collected patterns leave possible: the constant, or
    /// else the nearest.
    pub fn candidate(&mut self, node: usize, tried: &[Lit], netlist: &Netlist) -> Option<Lit> {
        let count = self.leaders(node).len();
        self.ticks += count as u64 / 8;
        // A proof mostly costs less than simulating two cones.
        let is_likely = count == 1 && self.leaders(node)[0] != 0;
        (0..count).find_map(|step| {
            let leader = self.leaders(node)[(count - step) % count];
            let literal = self.aligned(leader, node);
            let fits =
                !tried.contains(&literal) && (is_likely || self.agree(node, literal, netlist));
            fits.then_some(literal)
        })
    }

    fn agree(&mut self, node: usize, other: Lit, netlist: &Netlist) -> bool {
        let (leader, sign) = (other.var().index(), u64::from(other.is_negative()).wrapping_neg());
        self.update(node, netlist);
        let first_difference = (self.words[node] ^ self.words[leader] ^ sign).trailing_zeros();
        if first_difference < u32::from(self.seen[leader]) {
            return false;
        }
        self.update(leader, netlist);
        self.words[node] == self.words[leader] ^ sign
    }

    fn update(&mut self, root: usize, netlist: &Netlist) {
        let mut steps = 0;
        self.stack.push(root as u32);
        while let Some(&node) = self.stack.last() {
            let (node, height) = (node as usize, self.stack.len());
            steps += 1;
            if self.seen[node] != self.collected {
                let inputs = netlist.inputs[node].iter().map(|input| input.var().index() as u32);
                self.stack.extend(inputs.filter(|&n| self.seen[n as usize] != self.collected));
                if self.stack.len() > height {
                    continue;
                }
                self.words[node] = netlist.evaluate(node, &self.words);
                self.seen[node] = self.collected;
            }
            self.stack.pop();
        }
        self.ticks += steps / 3;
    }

    /// Adds a pattern, given by some inputs, that took `ticks` to find. The bits that are still unused
    /// become its neighbours, at various distances.
    pub fn collect(&mut self, pattern: &[Lit], ticks: u64) {
        let kept = (1u64 << self.collected) - 1;
        for input in pattern {
            let word = &mut self.words[input.var().index()];
            *word = *word & kept | if input.is_negative() { 0 } else { !kept };
        }
        self.collected += 1;
        for bit in (self.collected..64).filter(|_| !pattern.is_empty()) {
            for _ in 0..(1 << (bit % 6)).min(1 + pattern.len() / 16) {
                self.words[pattern[self.rng.usize(..pattern.len())].var().index()] ^= 1 << bit;
            }
        }
        self.ticks += 20 + pattern.len() as u64 / 4;
        self.searched += ticks;
    }

    /// Splits the classes by the collected patterns, if the word is full or that has become cheaper.
    pub fn refine_if_due(&mut self, turn: usize, netlist: &Netlist) {
        let cost = (netlist.len() / GATES_PER_TICK + self.members.len() / 2) as u64;
        let is_cheaper =
            self.collected > 0 && self.ticks - self.ticks_at_refinement + self.searched > 2 * cost;
        if self.collected < 64 && !is_cheaper {
            return;
        }
        for node in 1..netlist.len() {
            self.words[node] = netlist.evaluate(node, &self.words);
        }
        self.seen.fill(0);
        (self.collected, self.searched) = (0, 0);
        let (members, mut keyed) = (std::mem::take(&mut self.members), Vec::new());
        for Class { start, leaders, next, end } in std::mem::take(&mut self.classes) {
            let live = (start..start + leaders).chain(next..end).map(|at| members[at as usize]);
            let sign = |node: u32| u64::from(self.phases[node as usize]).wrapping_neg();
            keyed.clear();
            keyed.extend(live.map(|node| (self.words[node as usize] ^ sign(node), node)));
            self.split(&mut keyed, turn as u32);
        }
        self.ticks += cost;
        self.ticks_at_refinement = self.ticks;
    }
}
