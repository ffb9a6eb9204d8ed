//! Parsing, propagation, DPLL and CDCL on generated instances. Run with `cargo bench`.

use divan::Bencher;
use divan::counter::{BytesCount, ItemsCount};
use fastrand::Rng;
use satcore::base::{Control, Options, Stats};
use satcore::engines::cdcl::Solver;
use satcore::engines::dpll;
use satcore::formats::dimacs;
use satcore::io::Input;
use satcore::problem::{Cnf, Outcome};

fn main() {
    divan::main();
}

fn random_3sat(num_vars: i32, num_clauses: usize) -> Cnf {
    let mut rng = Rng::with_seed(1);
    let mut literal = move || rng.i32(1..=num_vars) * if rng.bool() { 1 } else { -1 };
    Cnf::from_clauses((0..num_clauses).map(|_| [literal(), literal(), literal()])).unwrap()
}

/// Far enough above the threshold to be unsatisfiable, which makes the work steady.
fn unsatisfiable_3sat(num_vars: i32) -> Cnf {
    random_3sat(num_vars, num_vars as usize * 23 / 5)
}

/// AND gates on random earlier signals: setting the first `inputs` variables implies all others.
fn random_circuit(inputs: i32, gates: i32) -> Cnf {
    let mut rng = Rng::with_seed(1);
    let mut cnf = Cnf::new();
    for gate in inputs + 1..=inputs + gates {
        let [left, right] = [(); 2].map(|()| rng.i32(1..gate) * if rng.bool() { 1 } else { -1 });
        for clause in [&[-gate, left][..], &[-gate, right], &[gate, -left, -right]] {
            cnf.push(clause).unwrap();
        }
    }
    cnf
}

fn load(cnf: &Cnf) -> Solver {
    let mut solver = Solver::new(Options::default());
    solver.add_cnf(cnf, &mut Control::unlimited()).unwrap();
    solver
}

#[divan::bench(args = [200_000, 2_000_000], sample_count = 10)]
fn parsing(bencher: Bencher, clauses: usize) {
    let document = random_3sat(clauses as i32 / 4, clauses).into();
    let mut text = Vec::new();
    dimacs::write(&document, &mut text, &mut Control::unlimited()).unwrap();
    bencher.counter(BytesCount::new(text.len())).bench(|| {
        dimacs::read(Input::from_bytes(&text), Default::default(), &mut Control::unlimited())
            .unwrap()
    });
}

#[divan::bench(args = [10_000, 300_000], sample_count = 30)]
fn propagation(bencher: Bencher, gates: i32) {
    const INPUTS: i32 = 100;
    let mut solver = load(&random_circuit(INPUTS, gates));
    let mut rng = Rng::with_seed(2);
    bencher
        .counter(ItemsCount::new(gates as usize))
        .with_inputs(|| (1..=INPUTS).map(|var| if rng.bool() { var } else { -var }).collect())
        .bench_local_values(|inputs: Vec<i32>| {
            let (consistent, implied) = solver.propagate(&inputs, true).unwrap();
            assert!(consistent && implied.len() >= gates as usize);
        });
}

#[divan::bench(name = "dpll", args = [200, 250], sample_count = 5)]
fn dpll_search(bencher: Bencher, num_vars: i32) {
    let cnf = unsatisfiable_3sat(num_vars);
    bencher.bench(|| {
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        let outcome = dpll::solve(&cnf, &[], dpll::Options::default(), None, control, stats);
        assert!(matches!(outcome, Ok(Outcome::Unsat(_))));
    });
}

#[divan::bench(name = "cdcl", args = [150, 200], sample_count = 5)]
fn cdcl_search(bencher: Bencher, num_vars: i32) {
    let cnf = unsatisfiable_3sat(num_vars);
    bencher.with_inputs(|| load(&cnf)).bench_values(|mut solver| {
        assert!(matches!(solver.solve(&[], &mut Control::unlimited()), Ok(Outcome::Unsat(_))));
    });
}
