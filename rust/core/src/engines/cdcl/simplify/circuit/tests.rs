use super::netlist::Netlist;
use crate::base::{Control, Options};
use crate::engines::cdcl::Solver;

struct Builder {
    solver: Solver,
    top: i32,
}

impl Builder {
    fn new() -> Self {
        Self { solver: Solver::new(Options::default().counting_successes()), top: 0 }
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

    fn xor(&mut self, a: i32, b: i32) -> i32 {
        let out = self.input();
        self.add(&[&[-out, a, b], &[-out, -a, -b], &[out, -a, b], &[out, a, -b]]);
        out
    }

    /// Mixes a word with itself, so that each output depends on all inputs.
    fn scrambled(&mut self, mut word: Vec<i32>) -> Vec<i32> {
        for step in 0..10 * word.len() {
            let [a, b, c] = [0, 1, 5].map(|offset| (step + offset) % word.len());
            let both = self.and(word[b], -word[c]);
            word[a] = self.xor(word[a], both);
        }
        word
    }

    /// Demands that the words differ, and tells whether preprocessing refutes that.
    fn are_proved_equal(&mut self, first: &[i32], second: &[i32]) -> bool {
        let differences = Vec::from_iter(first.iter().zip(second).map(|(&a, &b)| self.xor(a, b)));
        self.add(&[&differences]);
        let engine = &mut self.solver.engine;
        engine.resume_at_root().and_then(|()| engine.preprocess(&mut Control::unlimited())).is_err()
    }

    fn successes(&self, technique: &str) -> u64 {
        self.solver.options().successes().find(|each| each.0 == technique).unwrap().1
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

#[test]
fn a_copy_of_a_circuit_needs_no_sweeping() {
    let mut circuit = Builder::new();
    let word = Vec::from_iter((0..16).map(|_| circuit.input()));
    // The last output is a plain wire.
    let [first, second] =
        [(); 2].map(|()| [circuit.scrambled(word.clone()), vec![word[0]]].concat());
    assert!(circuit.are_proved_equal(&first, &second));
    assert_eq!([circuit.successes("circuit"), circuit.successes("sweep")], [0, 0]);
}

/// The definitions alone make nothing equal here: other clauses say that each input implies its twin.
#[test]
fn local_sweeping_reaches_a_circuit_before_elimination() {
    let mut circuit = Builder::new();
    let [first, second] = [(); 2].map(|()| Vec::from_iter((0..16).map(|_| circuit.input())));
    for (&a, &b) in first.iter().zip(&second).chain(second.iter().zip(&first)) {
        let (one, other) = (circuit.input(), circuit.input());
        circuit.add(&[&[-a, one, other], &[-one, b], &[-other, b]]);
    }
    let (first, second) = (circuit.scrambled(first), circuit.scrambled(second));
    assert!(circuit.are_proved_equal(&first, &second));
    assert!(circuit.successes("sweep") > 0);
}
