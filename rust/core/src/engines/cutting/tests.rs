use fastrand::Rng;

use super::Search;
use crate::base::{Control, Meter, Options, Stats};
use crate::portfolio::{Method, solve};
use crate::problem::{BigInt, Cnf, Constraint, Model, Objective, Outcome, Problem};
use crate::testing::{pigeons, random_literal, seeds};

fn problem(num_vars: u32, mut cnf: Cnf, constraints: Vec<Constraint>) -> Problem {
    cnf.declare_vars(num_vars).unwrap();
    Problem { cnf: cnf.into(), constraints: constraints.into(), ..Problem::default() }
}

/// Weights are multiples of a power of two with some noise, so sums fit the oracle's `i128`.
fn random_terms(rng: &mut Rng, num_vars: u32) -> Vec<(i128, i32)> {
    let range = rng.choice([1, 1, 4, 30, 1000]).unwrap();
    let shift = rng.choice([0, 0, 0, 0, 25, 48, 57, 100]).unwrap();
    let noise = if shift == 0 { 0 } else { 1i128 << rng.u32(..shift) };
    let size = rng.u32(2..=num_vars + 2);
    let mut term = || {
        let weight = (rng.i128(1..=range) << shift) + rng.i128(0..=noise);
        (weight, random_literal(rng, num_vars))
    };
    (0..size).map(|_| term()).collect()
}

fn is_true(literal: i32, bits: u32) -> bool {
    (bits >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

fn weigh(terms: &[(i128, i32)], bits: u32) -> i128 {
    terms.iter().filter(|term| is_true(term.1, bits)).map(|term| term.0).sum()
}

struct Case {
    problem: Problem,
    /// By brute force, as bit masks.
    models: Vec<u32>,
    assumptions: Vec<i32>,
    options: Options,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let num_vars = rng.u32(4..=13);
        let (mut cnf, mut constraints) = (Cnf::new(), Vec::new());
        let mut models: Vec<u32> = (0..1 << num_vars).collect();
        let sign = rng.choice([-1, 0, 0]).unwrap();
        for _ in 0..rng.u32(..num_vars * if sign < 0 { 4 } else { 1 }) {
            let literals = (0..rng.u32(2..4)).map(|_| random_literal(rng, num_vars));
            let clause: Vec<_> = literals.map(|l| if sign < 0 { -l.abs() } else { l }).collect();
            models.retain(|&bits| clause.iter().any(|&literal| is_true(literal, bits)));
            cnf.push(&clause).unwrap();
        }
        for _ in 0..rng.u32(1..8) {
            let terms = random_terms(rng, num_vars);
            // Bounds that some assignment just meets, or just misses, show any error of rounding.
            let mut sample = || weigh(&terms, rng.choice(&models).copied().unwrap_or(0));
            let bound = sample().min(sample()) + i128::from(rng.u32(..4) == 0);
            let upper = if rng.u32(..8) == 0 { bound + rng.i128(0..2) } else { i128::MAX };
            models.retain(|&bits| (bound..=upper).contains(&weigh(&terms, bits)));
            constraints.push(Constraint::at_least(terms.clone(), bound));
            constraints.push(Constraint::at_most(terms, upper));
        }
        if num_vars >= 10 && rng.u32(..4) == 0 {
            // Two sums that have a number in common, with opposite signs.
            for sign in [1, -1] {
                let number = (1..=4).map(|var| (1 << var, sign * var));
                let rest = (5..=num_vars as i32)
                    .map(|var| (rng.i128(1..3), rng.choice([var, -var]).unwrap()));
                let terms: Vec<_> =
                    number.chain(rest.filter(|term| (term.1 % 2 == 0) == (sign > 0))).collect();
                let bound = rng.i128(15..22);
                models.retain(|&bits| weigh(&terms, bits) >= bound);
                constraints.push(Constraint::at_least(terms, bound));
            }
        }
        let count = rng.choice([0, 0, 1, 4]).unwrap();
        let assumptions = (0..count).map(|_| random_literal(rng, num_vars)).collect();
        let scale = rng.choice([1, 30, 100, 1000, 100_000]).unwrap();
        let mut options = Options::default().scale_down(scale);
        for name in ["cliques", "relaxation", "cuts", "objective_probing", "chains"] {
            options.set(name, rng.u64(..4)).unwrap();
        }
        Self { problem: problem(num_vars, cnf, constraints), models, assumptions, options }
    }

    fn models_with(&self, literals: &[i32]) -> impl Iterator<Item = u32> {
        self.models.iter().copied().filter(|&bits| literals.iter().all(|&l| is_true(l, bits)))
    }

    fn checked(&self, model: &Model) -> u32 {
        let bits = model.literals().filter(|&l| l > 0).map(|l| 1 << (l - 1)).sum();
        assert!(self.models_with(&self.assumptions).any(|other| other == bits));
        bits
    }

    fn search(&self, objective: Option<&Objective>, rng: &mut Rng) -> Search {
        let control = &mut Control::unlimited();
        let mut search =
            Search::new(&self.problem, objective, &self.assumptions, &self.options, control)
                .unwrap();
        if self.options.relaxation && rng.bool() {
            search.switch_mode();
        }
        search
    }
}

fn run(search: &mut Search, ticks: u64) -> Outcome {
    Meter::new(&mut Control::unlimited(), &mut Stats::default()).give_turn(search, ticks).unwrap()
}

#[test]
fn decisions_and_cores_agree_with_brute_force() {
    let (mut models, mut cores) = (0, 0);
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::random(rng);
        let alone = run(&mut case.search(None, rng), u64::MAX);
        case.options.planes = seed % 4 != 0;
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        let (method, options) =
            (if seed % 5 == 0 { Method::Cdcl } else { Method::Auto }, case.options.clone());
        let together =
            solve(&case.problem, &case.assumptions, method, options, None, control, stats);
        for outcome in [alone, together.unwrap()] {
            match outcome {
                Outcome::Sat(model) => (_, models) = (case.checked(&model), models + 1),
                Outcome::Unsat(core) => {
                    assert!(core.iter().all(|l| case.assumptions.contains(l)), "seed {seed}");
                    assert_eq!(case.models_with(&core).next(), None, "seed {seed}");
                    cores += 1;
                }
                Outcome::Unknown => panic!("there is no limit"),
            }
        }
    }
    assert!(models > 700 && cores > 350, "{models} models, {cores} cores");
}

#[test]
fn bounds_never_cross_the_optimum_wherever_the_search_pauses() {
    let mut raised = 0;
    for seed in seeds(2000) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng);
        let num_vars = case.problem.cnf.num_vars();
        let mut terms = random_terms(rng, num_vars);
        terms.iter_mut().for_each(|term| term.0 *= rng.choice([1, 1, 1, 0, -1]).unwrap());
        let (weight, soft) = (rng.i128(0..50), [(); 2].map(|()| random_literal(rng, num_vars)));
        let mut objective = Objective::default();
        terms.iter().for_each(|&(weight, literal)| objective.add_term(weight.into(), literal));
        objective.add_soft(weight.into(), &soft);
        let cost = |bits| {
            let is_met = soft.iter().any(|&literal| is_true(literal, bits));
            BigInt::from(weigh(&terms, bits) + if is_met { 0 } else { weight })
        };
        let optimum = case.models_with(&case.assumptions).map(cost).min();
        let (mut search, mut best) = (case.search(Some(&objective), rng), None);
        let first_bound = search.lower_bound();
        loop {
            match run(&mut search, rng.u64(1..300)) {
                Outcome::Sat(model) => {
                    let value = cost(case.checked(&model));
                    assert!(best.is_none_or(|best| value < best), "seed {seed}");
                    search.require_below(&value);
                    best = Some(value);
                }
                Outcome::Unsat(_) => break,
                Outcome::Unknown => {}
            }
            assert!(optimum.as_ref().is_none_or(|o| search.lower_bound() <= *o), "seed {seed}");
        }
        assert_eq!(best, optimum, "seed {seed}");
        raised += u32::from(search.lower_bound() > first_bound);
    }
    assert!(raised > 200, "{raised} bounds were raised");
}

/// The outcome within a limit on conflicts, with some techniques off.
fn decide(problem: &Problem, conflicts: u64, off: &[&str]) -> Outcome {
    let (mut options, mut control) = (Options::default(), Control::unlimited());
    off.iter().for_each(|name| options.set(name, 0).unwrap());
    control.conflicts = Some(conflicts);
    let mut stats = Stats::default();
    let outcome =
        solve(problem, &[], Method::Auto, options, None, &mut control, &mut stats).unwrap();
    assert!(stats.conflicts <= conflicts + 10 && control.conflicts == Some(conflicts));
    outcome
}

fn double_holes(holes: i32) -> Problem {
    let (count, mut cnf) = (2 * holes + 1, Cnf::new());
    for pigeon in 0..count {
        cnf.push(&Vec::from_iter((1..=holes).map(|hole| pigeon * holes + hole))).unwrap();
    }
    let sitters = |hole| (0..count).map(move |pigeon| (1, pigeon * holes + hole));
    problem(0, cnf, (1..=holes).map(|hole| Constraint::at_most(sitters(hole), 2)).collect())
}

#[test]
fn counting_arguments_take_few_conflicts() {
    assert!(matches!(decide(&double_holes(30), 500, &[]), Outcome::Unsat(_)));
    assert!(matches!(decide(&double_holes(30), 500, &["planes"]), Outcome::Unknown));
    let mut order: Vec<_> = (1..=5000).map(|var| (1, var)).collect();
    let many = Constraint::at_least(order.clone(), 2501);
    Rng::with_seed(0).shuffle(&mut order);
    let both = problem(5000, Cnf::new(), vec![many, Constraint::at_most(order, 2500)]);
    assert!(matches!(decide(&both, 5, &[]), Outcome::Unsat(_)));
}

#[test]
fn constraints_cannot_have_a_proof() {
    let proof =
        Some(crate::proof::ProofBuffer::default().tracer(crate::proof::ProofEncoding::Text));
    let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
    let answer =
        solve(&double_holes(3), &[], Method::Auto, Options::default(), proof, control, stats);
    assert!(matches!(answer, Err(crate::problem::SolveError::Unprovable(_))));
}

#[test]
fn at_most_ones_are_recovered_from_binary_clauses() {
    for cliques in [true, false] {
        let mut control = Control::unlimited();
        control.conflicts = Some(200);
        let options = Options { cliques, ..Options::default() };
        let crowd = problem(0, pigeons(12), Vec::new());
        let mut search = Search::new(&crowd, None, &[], &options, &mut control).unwrap();
        let outcome =
            Meter::new(&mut control, &mut Stats::default()).give_turn(&mut search, u64::MAX);
        assert_eq!(matches!(outcome, Ok(Outcome::Unsat(_))), cliques);
    }
}

#[test]
fn knapsacks_are_decided_on_both_sides_of_their_optimum() {
    for (seed, size) in [50, 50, 200, 200].into_iter().enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let items: Vec<_> = (0..size).map(|_| (rng.usize(1..=1000), rng.u32(1..=1000))).collect();
        let capacity = items.iter().map(|item| item.0).sum::<usize>() / 3;
        let mut best = vec![0; capacity + 1];
        for &(weight, value) in &items {
            for room in (weight..=capacity).rev() {
                best[room] = best[room].max(best[room - weight] + value);
            }
        }
        for extra in [0, 1] {
            let constraints = vec![
                Constraint::at_most(items.iter().map(|item| item.0).zip(1..), capacity),
                Constraint::at_least(items.iter().map(|i| i.1).zip(1..), best[capacity] + extra),
            ];
            match decide(&problem(size, Cnf::new(), constraints), 20_000, &[]) {
                Outcome::Unknown => panic!("knapsack {seed} is left open"),
                outcome => assert_eq!(matches!(outcome, Outcome::Sat(_)), extra == 0),
            }
        }
    }
}

/// The bound when the first model is found, with some techniques off.
fn first_bound(off: &[&str]) -> BigInt {
    // Items 1 and 2 are the cheapest cover, for 203. In fractions, 1 and 0.4 of 2 cost 141.8.
    let cover =
        problem(4, Cnf::new(), vec![Constraint::at_least([6, 5, 5, 4].into_iter().zip(1..), 8)]);
    let (mut objective, mut options) = (Objective::default(), Options::default());
    (1..=4).for_each(|var| objective.add_term((100 + var).into(), var));
    off.iter().for_each(|name| options.set(name, 0).unwrap());
    let control = &mut Control::unlimited();
    let mut search = Search::new(&cover, Some(&objective), &[], &options, control).unwrap();
    if options.relaxation {
        search.switch_mode();
    }
    assert!(matches!(run(&mut search, u64::MAX), Outcome::Sat(_)));
    search.lower_bound()
}

#[test]
fn the_relaxation_gives_a_bound_that_cuts_and_probing_raise() {
    assert_eq!(first_bound(&["relaxation"]), 0.into());
    assert_eq!(first_bound(&["cuts", "objective_probing"]), 142.into());
    let is_raised = |off: &[&str]| (143.into()..=203.into()).contains(&first_bound(off));
    assert!(is_raised(&["dives", "cut_delay"]));
    for off in ["cuts", "objective_probing"] {
        assert!(is_raised(&["dives", "cut_delay", off]), "without {off}");
    }
}

#[test]
fn numbers_that_equations_define_are_compared_exactly() {
    // Each bit of one number implies that of another, so it cannot be greater; but it can be equal.
    let bits = |number: i32, sign: i32| {
        (0..80).map(move |bit| (BigInt::from(sign) << bit, 80 * number + bit + 1))
    };
    let difference = |a, b| bits(a, 1).chain(bits(b, -1));
    for (lead, chains) in [(1, true), (1, false), (0, true)] {
        let mut constraints = vec![Constraint::at_least(difference(2, 3), lead)];
        for (a, b) in [(0, 2), (2, 0), (1, 3), (3, 1)] {
            constraints.push(Constraint::at_least(difference(a, b), 0));
        }
        let cnf = Cnf::from_clauses((1..=80).map(|var| [-var, var + 80])).unwrap();
        let options = Options { chains, ..Options::default() }.counting_successes();
        let control = &mut Control::unlimited();
        let search = Search::new(&problem(320, cnf, constraints), None, &[], &options, control);
        assert_eq!(search.unwrap().is_refuted, chains && lead == 1);
        assert!(options.successes().any(|each| each == ("chains", u64::from(chains && lead == 1))));
    }
}

#[test]
fn local_search_satisfies_long_loose_constraints() {
    let rng = &mut Rng::with_seed(0);
    let mut half = || {
        let vars = rng.choose_multiple(1..=800, 400).into_iter();
        Constraint::at_least(vars.map(|var| (1, if rng.bool() { var } else { -var })), 190)
    };
    let loose = problem(800, Cnf::new(), (0..100).map(|_| half()).collect());
    assert!(matches!(decide(&loose, 10, &[]), Outcome::Sat(_)));
    assert!(matches!(decide(&loose, 10, &["local_search"]), Outcome::Unknown));
}
