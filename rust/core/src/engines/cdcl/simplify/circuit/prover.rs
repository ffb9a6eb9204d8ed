//! An engine that answers many small questions about one circuit.
//!
//! A gate's clauses are loaded when its output first gets a value, so a local argument never sees the
//! rest of a cone. Decisions only serve to *justify* the values of gates, and once all are justified
//! the inputs without a value do not matter. Whatever it learns follows from the definitions alone.

use std::collections::BinaryHeap;
use std::mem::{replace, swap, take};

use super::netlist::{FALSE, Netlist, for_each_clause};
use crate::base::{Control, Effort, Lit, Options, Reason, Var};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

const OUTSIDE: u32 = u32::MAX;
/// Gates of old questions slow propagation down, but are costly to load again. So the engine is
/// replaced once local questions, which are the short and the refuted ones, have taken this many ticks for each variable.
const TICKS_PER_VARIABLE: u64 = 20;
/// After so many conflicts, their variables are decided before any gate is justified.
const EASY_CONFLICTS: u64 = 10;
/// A variable counts as one of those until later conflicts weigh this many times as much.
const RECENT: f64 = 100.0;
const RESTART_INTERVAL: u64 = 50;

pub enum Answer {
    Impossible,
    /// See [`Prover::pattern`].
    Possible,
    Open,
}

#[derive(Default)]
pub struct Prover {
    engine: Engine,
    /// The engine's variable for each node, and the reverse.
    vars: Vec<u32>,
    nodes: Vec<u32>,
    is_loaded: Vec<bool>,
    local_ticks: u64,
    /// The gates of the trail are loaded up to here.
    loaded: usize,
    /// The gates of the trail up to `noted` that may need justifying, below their priorities.
    unjustified: BinaryHeap<(u64, u32)>,
    noted: usize,
    /// The others that could need it, each with the length of a trail that justifies it.
    justified: Vec<(u32, u32)>,
    inputs: Vec<Lit>,
    clause: Vec<Lit>,
}

impl Prover {
    pub fn new(netlist: &Netlist) -> Self {
        Self { engine: new_engine(), vars: vec![OUTSIDE; netlist.len()], ..Self::default() }
    }

    /// Whether all `literals` can hold. If not, their negations follow by propagation in the proof.
    pub fn ask(
        &mut self,
        literals: &[Lit],
        effort: Effort,
        netlist: &Netlist,
        main: &mut Engine,
        control: &mut Control,
    ) -> Result<Answer, Refuted> {
        let size = self.nodes.len() as u64;
        if size > main.options.circuit_gates && self.local_ticks > TICKS_PER_VARIABLE * size {
            self.start_afresh(main);
        }
        let before = self.engine.stats.ticks;
        swap(&mut main.proof, &mut self.engine.proof);
        let answer = self.search(literals, effort, netlist, main, control);
        swap(&mut main.proof, &mut self.engine.proof);
        main.stats.ticks += 5 + self.engine.stats.ticks - before;
        if matches!(answer, Ok(Answer::Impossible)) || effort.ticks < u64::MAX {
            self.local_ticks += self.engine.stats.ticks - before;
        }
        main.is_refuted |= self.engine.is_refuted;
        answer
    }

    /// Values of inputs under which the literals of the last question hold.
    pub fn pattern(&self, netlist: &Netlist) -> impl Iterator<Item = Lit> {
        let assigned = self.engine.trail.literals().iter().map(|literal| {
            Var::from_index(self.nodes[literal.var().index()] as usize)
                .with_value(!literal.is_negative())
        });
        assigned.filter(|&lit| !netlist.is_gate(lit.var().index()) && lit.var() != FALSE.var())
    }

    /// Forgets all gates, and deletes the long lemmas from the proof.
    pub fn start_afresh(&mut self, main: &mut Engine) {
        let Engine { arena, numbering, .. } = replace(&mut self.engine, new_engine());
        if main.proof.is_some() {
            let lemmas = arena.clauses().filter(|&clause| arena.is_learned(clause));
            lemmas.for_each(|c| main.proof.log(Rule::Deletion, &numbering, arena.literals(c)));
        }
        self.nodes.drain(..).for_each(|node| self.vars[node as usize] = OUTSIDE);
        self.is_loaded.clear();
        self.local_ticks = 0;
    }

    fn search(
        &mut self,
        literals: &[Lit],
        effort: Effort,
        netlist: &Netlist,
        main: &Engine,
        control: &mut Control,
    ) -> Result<Answer, Refuted> {
        self.engine.backtrack(0);
        self.unjustified.clear();
        self.justified.clear();
        self.rescan();
        let (start, mut recent) = (self.engine.stats.conflicts, f64::INFINITY);
        let limit = self.engine.stats.ticks.saturating_add(effort.ticks);
        let mut next_restart = RESTART_INTERVAL;
        loop {
            if let Some(conflict) = self.engine.propagate() {
                self.engine.analyze(conflict)?;
                self.rescan();
                continue;
            }
            // A single decision can load a whole cone.
            if self.engine.stats.ticks > limit {
                return Ok(Answer::Open);
            }
            if self.load_assigned(netlist, main) {
                continue;
            }
            let spent = self.engine.stats.conflicts - start;
            if let Some(&literal) = literals.get(self.engine.trail.level() as usize) {
                let literal = self.import(literal, netlist, main);
                match self.engine.trail.value(literal) {
                    0 => self.engine.trail.decide(literal),
                    1 => self.engine.trail.open_level(),
                    _ => return Ok(Answer::Impossible),
                }
            } else if spent >= effort.conflicts || self.engine.must_stop(control) {
                return Ok(Answer::Open);
            } else if spent >= next_restart {
                next_restart = spent + RESTART_INTERVAL;
                self.engine.backtrack(literals.len() as u32);
                if self.engine.is_reduce_due() {
                    self.engine.reduce()?;
                }
                self.rescan();
            } else {
                if spent >= EASY_CONFLICTS {
                    recent = self.engine.mode.score_increment / RECENT;
                }
                let is_active = |engine: &mut Engine| {
                    let var = engine.next_variable();
                    engine.heap.score(var) > recent
                };
                if recent.is_finite()
                    && !self.engine.trail.is_complete()
                    && is_active(&mut self.engine)
                {
                    self.engine.decide();
                } else if let Some(decision) = self.next_justification(netlist) {
                    self.engine.trail.decide(decision);
                } else {
                    return Ok(Answer::Possible);
                }
            }
        }
    }

    /// To be called after backtracking. What holds at the root holds for all inputs.
    fn rescan(&mut self) {
        let unchanged = self.engine.trail.take_unchanged();
        (self.loaded, self.noted) = (self.loaded.min(unchanged), self.noted.min(unchanged));
        while let Some((_, node)) = self.justified.pop_if(|last| last.0 as usize > unchanged) {
            let assigned =
                self.engine.trail.assigned[Var::from_index(self.vars[node as usize] as usize)];
            if (assigned.position as usize) < unchanged {
                self.unjustified.push((u64::MAX, node));
            }
        }
    }

    fn import(&mut self, literal: Lit, netlist: &Netlist, main: &Engine) -> Lit {
        let node = literal.var();
        if self.vars[node.index()] == OUTSIDE {
            self.vars[node.index()] = self.nodes.len() as u32;
            self.nodes.push(node.index() as u32);
            self.is_loaded.push(!netlist.is_gate(node.index()));
            // The constant has no name, and needs none: lemmas leave out what the root has.
            let is_named = node != FALSE.var() && self.engine.proof.is_some();
            let name =
                is_named.then(|| main.numbering.name_of_inner(netlist.origin(node.positive())));
            // A negative name survives the cast, and gives the proof the right signs.
            let outer = self.engine.numbering.register_hidden(name.unwrap_or(1).cast_unsigned());
            let var = self.engine.activate(outer);
            self.engine.stats.ticks += 4;
            if node == FALSE.var() {
                self.engine.trail.assign(!var.positive(), 0, Reason::NONE);
            }
        }
        self.known(literal)
    }

    fn known(&self, literal: Lit) -> Lit {
        Var::from_index(self.vars[literal.var().index()] as usize)
            .with_value(!literal.is_negative())
    }

    /// Loads the gates whose outputs have got values, and tells whether there were any.
    fn load_assigned(&mut self, netlist: &Netlist, main: &Engine) -> bool {
        let end = self.engine.trail.len();
        for position in replace(&mut self.loaded, end).max(self.engine.trail.end_of(0))..end {
            let var = self.engine.trail.at(position).var();
            if !replace(&mut self.is_loaded[var.index()], true) {
                self.load(var, netlist, main);
                self.engine.trail.propagated = self.engine.trail.propagated.min(position);
            }
        }
        self.engine.trail.propagated < end
    }

    /// Each clause watches the output, so propagating that again finds all that follows.
    fn load(&mut self, output: Var, netlist: &Netlist, main: &Engine) {
        let node = self.nodes[output.index()] as usize;
        let mut inputs = take(&mut self.inputs);
        inputs.clear();
        inputs.extend(netlist.inputs[node].iter().map(|&input| self.import(input, netlist, main)));
        let (engine, constant) = (&mut self.engine, self.vars[0] as usize);
        for_each_clause(
            output.positive(),
            &inputs,
            &netlist.cubes[node],
            &mut self.clause,
            |clause| {
                let size = clause.len();
                engine.stats.ticks += size as u64 / 2;
                clause[1..].sort_unstable();
                clause.dedup();
                let is_true = |lit: &Lit| lit.var().index() == constant && lit.is_negative();
                if clause.windows(2).any(|pair| pair[0] == !pair[1]) || clause.iter().any(is_true) {
                    return;
                }
                // The input clause has two literals for this one, and would not propagate as soon.
                if clause.len() < size && engine.proof.is_some() {
                    let named = clause.iter().copied().filter(|lit| lit.var().index() != constant);
                    engine.log(Rule::Implied, &Vec::from_iter(named));
                }
                let rank = |&at: &usize| {
                    (engine.trail.value(clause[at]), engine.trail.level_of(clause[at]))
                };
                let best = (1..clause.len()).max_by_key(rank).expect("a gate has inputs");
                clause.swap(1, best);
                engine.add_watched(clause, Origin::Given, None);
            },
        );
        self.inputs = inputs;
    }

    /// A decision for the most active gate that lacks a justification, the latest on ties.
    fn next_justification(&mut self, netlist: &Netlist) -> Option<Lit> {
        let (len, root) = (self.engine.trail.len(), self.engine.trail.end_of(0));
        for position in replace(&mut self.noted, len).max(root)..len {
            let literal = self.engine.trail.at(position);
            let node = self.nodes[literal.var().index()] as usize;
            if netlist.is_gate(node) && (literal.is_negative() || !netlist.is_conjunction(node)) {
                self.engine.stats.ticks += 1;
                match self.justification(node, netlist) {
                    Some(step) => self.unjustified.push((self.activity(step), node as u32)),
                    None => self.justified.push((len as u32, node as u32)),
                }
            }
        }
        loop {
            let (priority, node) = self.unjustified.pop()?;
            self.engine.stats.ticks += 2;
            if self.engine.trail.is_free(Var::from_index(self.vars[node as usize] as usize)) {
                continue;
            }
            let Some(step) = self.justification(node as usize, netlist) else {
                self.justified.push((len as u32, node));
                continue;
            };
            self.unjustified.push((self.activity(step), node));
            if priority <= self.activity(step) {
                return Some(step);
            }
        }
    }

    fn activity(&self, literal: Lit) -> u64 {
        self.engine.heap.score(literal.var()).to_bits()
    }

    /// A step towards justifying a gate that has a value, unless its inputs do that already.
    fn justification(&self, node: usize, netlist: &Netlist) -> Option<Lit> {
        let value = |literal: Lit| self.engine.trail.value(self.known(literal));
        let (inputs, is_true) =
            (&netlist.inputs[node], value(Var::from_index(node).positive()) > 0);
        let rank = |&literal: &Lit| (self.activity(self.known(literal)), literal.var());
        let is_free = |literal: &Lit| value(*literal) == 0;
        if netlist.is_conjunction(node) {
            let is_justified = is_true || inputs.iter().any(|&input| value(input) < 0);
            let free = inputs.iter().copied().filter(|input| !is_justified && is_free(input));
            return free.max_by_key(rank).map(|input| !self.known(input));
        }
        let cubes = netlist.cubes[node].iter().filter(|cube| cube.value == is_true);
        let possible = cubes
            .map(|cube| cube.literals(inputs))
            .filter(|cube| cube.clone().all(|l| value(l) >= 0));
        let step =
            match possible.map(|cube| cube.filter(is_free)).min_by_key(|free| free.clone().count())
            {
                Some(free) => free.max_by_key(rank),
                // Propagation has missed that the value is impossible.
                None => inputs.iter().copied().find(is_free),
            };
        step.map(|literal| self.known(literal))
    }
}

fn new_engine() -> Engine {
    let options = Options { minimize: true, ..Options::with_all(false) };
    let mut engine = Engine::new(options, None, true);
    (engine.is_inner, engine.keeps_clauses, engine.mode.is_stable) = (true, true, true);
    engine
}
