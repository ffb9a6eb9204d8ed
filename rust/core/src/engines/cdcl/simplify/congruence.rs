//! Congruence closure (Biere, Fazekas, Fleury and Froleyks): gates of one kind with equal inputs
//! have equal outputs. This undoes the repeated logic of miters and unrolled circuits.
//!
//! Equivalences become binary clauses, and substitution then does the rewriting. Until then the
//! gates' own clauses stay, so every conclusion follows by a case split on a few inputs.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::gates::{Form, Gates, Kind};
use crate::base::{Control, Lists, Lit, UnionFind, Var};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

struct Closure<'a> {
    engine: &'a mut Engine,
    gates: &'a Gates,
    classes: UnionFind,
    /// The gates that read each variable.
    readers: Lists<u32>,
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
    /// Units and merges so far.
    found: usize,
}

impl Engine {
    pub(super) fn close_congruences(&mut self, control: &mut Control) -> Result<(), Refuted> {
        if !self.options.congruence || !self.simplification.congruence.is_ready() {
            return Ok(());
        }
        let Some(gates) = self.extract_gates(control) else { return Ok(()) };
        self.merge_equal_gates(&gates, control).map(drop)
    }

    /// Returns the number of units and equivalences.
    pub(super) fn merge_equal_gates(
        &mut self,
        gates: &Gates,
        control: &mut Control,
    ) -> Result<usize, Refuted> {
        let reads = (0..gates.len() as u32)
            .flat_map(|gate| gates.inputs(gate).iter().map(move |lit| (lit.var().index(), gate)));
        let mut closure = Closure {
            classes: UnionFind::new(self.num_vars()),
            readers: Lists::grouped(self.num_vars(), reads),
            waiting: (0..gates.len() as u32).collect(),
            is_waiting: vec![true; gates.len()],
            found: 0,
            gates,
            engine: self,
        };
        let (result, found) = (closure.run(control), closure.found);
        self.options.credit(|all| &all.congruence, found);
        self.simplification.congruence.record(found * 1000 > self.num_vars());
        result.map(|()| found)
    }
}

impl Closure<'_> {
    fn run(&mut self, control: &mut Control) -> Result<(), Refuted> {
        let mut by_hash = FxHashMap::with_capacity_and_hasher(self.gates.len(), FxBuildHasher);
        let (mut inputs, mut other_inputs) = (Vec::new(), Vec::new());
        while let Some(gate) = self.waiting.pop_front() {
            if self.engine.must_stop(control) {
                break;
            }
            self.is_waiting[gate as usize] = false;
            self.engine.stats.ticks += 3 + self.gates.inputs(gate).len() as u64 / 2;
            let Self { gates, classes, engine, .. } = &*self;
            match gates.normalize(gate, classes, &engine.trail, &mut inputs) {
                Form::Unit(literal) => self.conclude_unit(literal, [gate; 2])?,
                Form::Equal(a, b) => self.conclude_equal(a, b, [gate; 2])?,
                Form::Gate(kind, output) => {
                    let hash = (FxBuildHasher.hash_one((kind, &inputs)) >> 16) as u32;
                    if let Some(other) = by_hash.insert(hash, gate)
                        && let Form::Gate(other_kind, twin) =
                            gates.normalize(other, classes, &engine.trail, &mut other_inputs)
                        && (kind, &inputs) == (other_kind, &other_inputs)
                    {
                        self.conclude_equal(output, twin, [gate, other])?;
                    }
                }
            }
        }
        Ok(())
    }

    fn conclude_unit(&mut self, unit: Lit, gates: [u32; 2]) -> Result<(), Refuted> {
        if self.engine.trail.value(unit) > 0 {
            return Ok(());
        }
        let first_new = self.engine.trail.len();
        self.prove(&[unit], gates);
        self.engine.add_unit(unit, Origin::Given)?;
        self.engine.propagate_root()?;
        self.found += 1;
        for position in first_new..self.engine.trail.len() {
            self.wake_readers(self.engine.trail.at(position).var());
        }
        Ok(())
    }

    fn conclude_equal(&mut self, a: Lit, b: Lit, gates: [u32; 2]) -> Result<(), Refuted> {
        let (a, b) = (self.classes.find(a), self.classes.find(b));
        match (self.engine.trail.value(a), self.engine.trail.value(b)) {
            _ if a == b => {}
            (0, 0) if a == !b => {
                self.conclude_unit(a, gates)?;
                self.conclude_unit(b, gates)?;
            }
            (0, 0) => {
                for [x, y] in [[a, !b], [!a, b]] {
                    self.prove(&[x, y], gates);
                    self.engine.add_watched(&[x, y], Origin::Given, None);
                }
                let mut moved = Vec::new();
                self.classes.merge(a, b, |var| moved.push(var));
                moved.into_iter().for_each(|var| self.wake_readers(var));
                self.found += 1;
            }
            (0, value) => self.conclude_unit(a.negate_if(value < 0), gates)?,
            (value, _) => self.conclude_unit(b.negate_if(value < 0), gates)?,
        }
        Ok(())
    }

    fn wake_readers(&mut self, var: Var) {
        for &gate in &self.readers[var.index()] {
            if !std::mem::replace(&mut self.is_waiting[gate as usize], true) {
                self.waiting.push_back(gate);
            }
        }
    }

    /// Logs a clause that the two gates imply. AND gates propagate by themselves; the others do
    /// once all their inputs have values.
    fn prove(&mut self, clause: &[Lit], gates: [u32; 2]) {
        if !self.engine.proof.is_some() {
            return;
        }
        let mut splits: Vec<Var> = (gates.into_iter())
            .filter(|&gate| self.gates.kind(gate) != Kind::And)
            .flat_map(|gate| self.gates.inputs(gate))
            .map(|&input| self.classes.find(input).var())
            .filter(|&var| self.engine.trail.is_free(var) && clause.iter().all(|l| l.var() != var))
            .collect();
        splits.sort_unstable();
        splits.dedup();
        self.prove_by_cases(clause, &splits);
    }

    fn prove_by_cases(&mut self, clause: &[Lit], splits: &[Var]) {
        let Some((split, rest)) = splits.split_first() else {
            return self.engine.log(Rule::Implied, clause);
        };
        let cases = [true, false].map(|value| [clause, &[split.with_value(value)]].concat());
        cases.iter().for_each(|case| self.prove_by_cases(case, rest));
        self.engine.log(Rule::Implied, clause);
        cases.iter().for_each(|case| self.engine.log(Rule::Deletion, case));
    }
}
