use std::ops::ControlFlow;

use fastrand::Rng;

use super::*;
use crate::proof::{ProofBuffer, ProofEncoding};
use crate::testing::{brute_force_models, random_cnf, random_literal};

const BRANCHINGS: [Branching; 3] =
    [Branching::First, Branching::JeroslowWang, Branching::LookAhead];

fn cnf(clauses: &[&[i32]]) -> Cnf {
    Cnf::from_clauses(clauses).unwrap()
}

fn random_options(rng: &mut Rng) -> Options {
    Options { branching: BRANCHINGS[rng.usize(..3)], pure_literals: rng.bool() }
}

fn uniform(rng: &mut Rng, width: usize, num_vars: u32, clauses: usize) -> Cnf {
    let mut clause = || (0..width).map(|_| random_literal(rng, num_vars)).collect::<Vec<_>>();
    Cnf::from_clauses((0..clauses).map(|_| clause())).unwrap()
}

fn run(cnf: &Cnf, assumptions: &[i32], options: Options, observer: &mut impl Observer) -> Outcome {
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    solve_observed(cnf, assumptions, options, None, control, stats, observer).unwrap()
}

/// Whether naive unit propagation from `known` meets a false clause.
fn fails<'a>(clauses: impl Iterator<Item = &'a [i32]> + Clone, mut known: Vec<i32>) -> bool {
    loop {
        let before = known.len();
        for clause in clauses.clone() {
            let mut left = clause.iter().filter(|&literal| !known.contains(&-literal));
            let Some(&first) = left.next() else { return true };
            if left.all(|&other| other == first) && !known.contains(&first) {
                known.push(first);
            }
        }
        if known.len() == before {
            return known.iter().any(|literal| known.contains(&-literal));
        }
    }
}

/// Checks every step of a text proof, and that it ends in the negation of `core`.
fn check_proof(cnf: &Cnf, proof: &ProofBuffer, core: &[i32]) {
    let mut clauses: Vec<Vec<i32>> = cnf.clauses().map(Vec::from).collect();
    let negated = |clause: &[i32]| clause.iter().map(|literal| -literal).collect::<Vec<_>>();
    for line in str::from_utf8(&proof.bytes()).unwrap().lines() {
        let numbers = line.split(' ').filter_map(|word| word.parse().ok());
        let lemma: Vec<i32> = numbers.filter(|&number| number != 0).collect();
        if line.starts_with('d') {
            clauses.remove(clauses.iter().rposition(|clause| *clause == lemma).unwrap());
        } else {
            assert!(fails(clauses.iter().map(Vec::as_slice), negated(&lemma)), "{line}");
            clauses.push(lemma);
        }
    }
    assert_eq!(clauses.last(), Some(&negated(core)));
}

/// Replays the events against the definitions, and makes the `choices` given.
struct Replay<'a> {
    cnf: &'a Cnf,
    known: Vec<i32>,
    open: Vec<usize>,
    events: Vec<Event>,
    choices: Vec<i32>,
}

impl<'a> Replay<'a> {
    fn new(cnf: &'a Cnf, choices: &[i32]) -> Self {
        Self { cnf, known: vec![], open: vec![], events: vec![], choices: choices.into() }
    }

    fn left(&self) -> impl Iterator<Item = &[i32]> {
        self.cnf.clauses().filter(|clause| !clause.iter().any(|l| self.known.contains(l)))
    }
}

impl Observer for Replay<'_> {
    fn event(&mut self, event: Event) -> ControlFlow<()> {
        let is_false = |literal: &i32| self.known.contains(&-literal);
        let assigned = match event {
            Event::Assumption(literal) => Some(literal),
            Event::Decision(literal) => {
                assert!(self.left().next().is_some());
                self.open.push(self.known.len());
                Some(literal)
            }
            Event::Flip(literal) => {
                assert!(matches!(self.events.last(), Some(Event::Conflict(_))));
                assert_eq!(self.known.split_off(self.open.pop().unwrap())[0], -literal);
                Some(literal)
            }
            Event::Propagation { literal, clause } => {
                assert!(self.cnf.clause(clause).iter().all(|l| *l == literal || is_false(l)));
                Some(literal)
            }
            Event::Pure(literal) => {
                assert!(self.left().all(|clause| !clause.contains(&-literal)));
                Some(literal)
            }
            Event::Failed(literal) => {
                assert!(fails(self.cnf.clauses(), [&self.known[..], &[literal]].concat()));
                Some(-literal)
            }
            Event::Conflict(conflict) => {
                assert!(match conflict {
                    Conflict::Clause(clause) => self.cnf.clause(clause).iter().all(is_false),
                    Conflict::Given(literal) => is_false(&literal),
                });
                None
            }
        };
        assert!(self.known.iter().all(|known| Some(known.abs()) != assigned.map(i32::abs)));
        self.known.extend(assigned);
        self.events.push(event);
        ControlFlow::Continue(())
    }

    fn choose(&mut self, assignment: Assignment<'_>) -> Choice {
        assert!(assignment.literals().eq(self.known.iter().copied()));
        self.choices.pop().map_or(Choice::Heuristic, Choice::Literal)
    }

    fn satisfied(&mut self, assignment: Assignment<'_>) {
        assert!(assignment.literals().eq(self.known.iter().copied()));
        assert!(self.left().next().is_none());
    }
}

#[test]
fn every_step_model_and_proof_holds() {
    let mut rng = Rng::with_seed(1);
    let mut refuted = 0;
    for round in 0..3000 {
        let num_vars = rng.u32(1..if round % 20 == 0 { 45 } else { 14 });
        let cnf = match round % 3 {
            0 => uniform(&mut rng, 4, num_vars.min(20), 10 * num_vars.min(20) as usize),
            _ => random_cnf(&mut rng, num_vars),
        };
        let given: Vec<_> =
            (0..rng.u32(..4)).map(|_| random_literal(&mut rng, num_vars + 1)).collect();
        let (buffer, options) = (ProofBuffer::default(), random_options(&mut rng));
        let proof = &mut buffer.tracer(ProofEncoding::Text);
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        let replay = &mut Replay::new(&cnf, &[]);
        match solve_observed(&cnf, &given, options, Some(proof), control, stats, replay).unwrap() {
            Outcome::Sat(model) => {
                assert_eq!(model.first_falsified(&cnf), None);
                assert!(given.iter().all(|&literal| model.holds(literal)));
            }
            Outcome::Unsat(core) => {
                assert!(core.iter().all(|literal| given.contains(literal)));
                check_proof(&cnf, &buffer, &core);
                refuted += 1;
            }
            Outcome::Unknown => panic!("no limit was set"),
        }
    }
    assert!((500..2500).contains(&refuted));
}

#[test]
fn lists_the_models_that_brute_force_finds() {
    let mut rng = Rng::with_seed(2);
    for round in 0..600 {
        let cnf = random_cnf(&mut rng, 1 + round % 11);
        let control = &mut Control::unlimited();
        control.conflicts = Some(1);
        let mut models = Models::new(&cnf, BRANCHINGS[round as usize % 3], control).unwrap();
        let mut found: Vec<u32> = Vec::new();
        loop {
            match models.next_model(control) {
                Ok(Some(model)) => {
                    found.push(model.literals().filter(|&l| l > 0).map(|l| 1 << (l - 1)).sum());
                }
                Ok(None) => break,
                Err(_) => {}
            }
        }
        found.sort_unstable();
        assert_eq!(found, brute_force_models(&cnf).collect::<Vec<_>>());
    }
}

#[test]
fn a_search_in_slices_gives_one_valid_proof() {
    let cnf = uniform(&mut Rng::with_seed(3), 3, 70, 330);
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    let buffer = ProofBuffer::default();
    let proof = &mut buffer.tracer(ProofEncoding::Text);
    let mut search = Search::new(&cnf, &[], Options::default(), control).unwrap();
    let mut fractions = vec![];
    while let Outcome::Unknown = search.resume(100, Some(proof), control, stats) {
        fractions.push(search.fraction_done());
    }
    assert!(fractions.len() > 3 && fractions.is_sorted() && search.fraction_done() == 1.0);
    proof.flush().unwrap();
    check_proof(&cnf, &buffer, &[]);
}

#[test]
fn worked_examples() {
    let chain = cnf(&[&[-1, -3, 4], &[-1, -2, 3], &[-1, 2], &[1, 3, 6], &[-1, 4, -5]]);
    let propagate =
        |cnf, given| propagate(cnf, given, &mut Control::unlimited()).map(Option::unwrap);
    assert_eq!(propagate(&chain, &[1]).unwrap().implied, [(2, 2), (3, 1), (4, 0)]);
    assert_eq!(propagate(&chain, &[1, -4]).unwrap().conflict, Some(Conflict::Clause(1)));
    assert_eq!(propagate(&chain, &[9, -9]).unwrap().conflict, Some(Conflict::Given(-9)));
    assert_eq!(propagate(&chain, &[0]), Err(BadLiteral(0)));

    let failing = cnf(&[&[-1, 2, 3], &[-2, 3], &[-2, -3], &[1, -2, -3]]);
    let mut replay = Replay::new(&failing, &[]);
    run(&failing, &[], Options { pure_literals: true, ..Options::default() }, &mut replay);
    assert_eq!(replay.events, [Event::Failed(2), Event::Pure(-1)]);

    let short = cnf(&[&[1, 2, -3, -4], &[-2], &[4, -3]]);
    for (choice, steps) in [(-3, 2), (1, 3), (2, 1), (7, 1)] {
        let mut replay = Replay::new(&short, &[choice]);
        let outcome = run(&short, &[], Options::default(), &mut replay);
        assert_eq!((replay.events.len(), matches!(outcome, Outcome::Sat(_))), (steps, steps > 1));
    }
}

#[test]
fn cores_leave_out_what_is_not_involved() {
    let core = |clauses: &[&[i32]], given: &[i32]| match run(
        &cnf(clauses),
        given,
        Options::default(),
        &mut (),
    ) {
        Outcome::Unsat(core) => core,
        other => panic!("{other:?}"),
    };
    assert_eq!(core(&[&[1], &[-1]], &[1, 2]), [0; 0]);
    assert_eq!(core(&[&[]], &[1]), [0; 0]);
    assert_eq!(core(&[], &[3, 2, -2]), [2, -2]);
    assert_eq!(core(&[&[1, 2, -3], &[1, -2], &[-1, 2], &[-1, -2]], &[4, 3]), [3]);
}

#[test]
fn deep_and_sparse_formulas_are_cheap() {
    let cnf = Cnf::from_clauses((1..50_000).map(|pair| [5000 * pair, 5000 * pair + 1])).unwrap();
    for branching in BRANCHINGS {
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        let options = Options { branching, pure_literals: false };
        let outcome = solve(&cnf, &[], options, None, control, stats).unwrap();
        assert!(matches!(outcome, Outcome::Sat(model) if model.first_falsified(&cnf).is_none()));
        assert!(stats.ticks < 50_000_000);
    }
}

#[test]
fn limits_stop_the_search() {
    let cnf = uniform(&mut Rng::with_seed(4), 3, 600, 2700);
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    control.conflicts = Some(5);
    let outcome = solve(&cnf, &[], Options::default(), None, control, stats);
    assert!(matches!(outcome, Ok(Outcome::Unknown)) && stats.conflicts == 5);
    let mut poll = |progress: crate::base::Progress<'_>| progress.fraction.is_some();
    let control = &mut Control::unlimited();
    control.poll = Some(&mut poll);
    let outcome = solve(&cnf, &[], Options::default(), None, control, stats);
    assert!(matches!(outcome, Ok(Outcome::Unknown)));
}
