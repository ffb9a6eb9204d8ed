use fastrand::Rng;

use super::classes::Classes;
use super::netlist::Netlist;
use crate::base::{Control, Options};
use crate::engines::cdcl::Solver;

struct Builder {
    solver: Solver,
    top: i32,
}

impl Builder {
    fn new() -> Self {
        Self { solver: Solver::new(Options::default()), top: 0 }
    }

    fn input(&mut self) -> i32 {
        self.top += 1;
        self.top
    }

    fn add(&mut self, clauses: &[&[i32]]) {
        clauses.iter().for_each(|clause| self.solver.add_clause(clause).unwrap());
    }

    fn and(&mut self, a: i32, b: i32) -> i32 {
        let out = self.input();
        self.add(&[&[-out, a], &[-out, b], &[out, -a, -b]]);
        out
    }

    /// One conjunction of three new inputs, bracketed in two ways.
    fn twins(&mut self) -> (i32, i32) {
        let [a, b, c] = [(); 3].map(|()| self.input());
        let (front, back) = (self.and(a, b), self.and(b, c));
        (self.and(front, c), self.and(a, back))
    }

    fn netlist(&mut self) -> Netlist {
        let (engine, control) = (&mut self.solver.engine, &mut Control::unlimited());
        engine.attach_pending();
        let gates = engine.extract_gates(control).unwrap();
        engine.recover_circuit(&gates, control).unwrap()
    }
}

#[test]
fn only_gates_that_a_constraint_reads_are_swept() {
    let mut circuit = Builder::new();
    let ((needed, _), other) = (circuit.twins(), circuit.input());
    circuit.add(&[&[needed, other]]);
    let num_gates = |netlist: Netlist| (0..netlist.len()).filter(|&n| netlist.is_gate(n)).count();
    assert_eq!(num_gates(circuit.netlist()), 2);
    circuit.solver.assume(&[other]).unwrap();
    assert_eq!(num_gates(circuit.netlist()), 4);
}

/// Whether six cases, each made of twins, are seen to be no miter's.
fn has_other_goal(case: fn(&mut Builder, i32, i32) -> i32) -> bool {
    let mut circuit = Builder::new();
    let cases = [(); 6].map(|()| {
        let (a, b) = circuit.twins();
        case(&mut circuit, a, b)
    });
    let either = -circuit.and(-cases[0], -cases[1]);
    circuit.add(&[&[&[either], &cases[2..]].concat()]);
    let netlist = circuit.netlist();
    let classes = Classes::new(&netlist, Rng::with_seed(0), &mut Control::unlimited()).unwrap();
    circuit.solver.engine.has_other_goal(&netlist, &classes)
}

#[test]
fn a_goal_of_failures_is_no_miter() {
    assert!(has_other_goal(|circuit, a, b| circuit.and(a, -b)));
}

#[test]
fn a_goal_of_differences_may_be_a_miter_however_they_are_written() {
    assert!(!has_other_goal(|circuit, a, b| {
        let (more, less) = (circuit.and(a, -b), circuit.and(-a, b));
        -circuit.and(-more, -less)
    }));
    assert!(!has_other_goal(|circuit, a, b| {
        let (both, neither) = (circuit.and(a, b), circuit.and(-a, -b));
        circuit.and(-both, -neither)
    }));
    assert!(!has_other_goal(|circuit, a, b| {
        let out = circuit.input();
        circuit.add(&[&[-out, a, b], &[-out, -a, -b], &[out, -a, b], &[out, a, -b]]);
        out
    }));
}
