//! Generators and brute-force oracles for the unit tests.

use fastrand::Rng;

use crate::base::Options;
use crate::problem::Cnf;

/// So many seeds, times `SATCORE_TEST_SCALE` for longer runs.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SATCORE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Gives a third of the numbers an end of their range, or a value of any magnitude between.
pub fn with_random_numbers(mut options: Options, rng: &mut Rng) -> Options {
    for &(name, low, high) in Options::NUMBERS {
        let between = low + (rng.u64(..=high - low) >> rng.u32(..=high.ilog2()));
        if let Some(&value) = [low, high, between, between].get(rng.usize(..12)) {
            options.set(name, value).unwrap();
        }
    }
    options
}

/// Has `run` use its options for seed after seed, until each technique of `names` has succeeded.
pub fn assert_all_succeed(names: &[&str], seeds: u64, run: impl Fn(u64, Options)) {
    let (options, mut idle) = (Options::default().counting_successes(), names.to_vec());
    for seed in 0..seeds {
        run(seed, options.clone());
        idle.retain(|&name| options.successes().any(|each| each == (name, 0)));
        if idle.is_empty() {
            return;
        }
    }
    panic!("{idle:?} never achieved anything");
}

pub fn random_literal(rng: &mut Rng, num_vars: u32) -> i32 {
    rng.i32(1..=num_vars as i32) * if rng.bool() { 1 } else { -1 }
}

/// Mostly ternary clauses near the threshold; some are short, long, repetitive or tautological.
pub fn random_cnf(rng: &mut Rng, num_vars: u32) -> Cnf {
    let mut cnf = Cnf::new();
    cnf.declare_vars(num_vars).unwrap();
    for _ in 0..rng.u32(num_vars..=5 * num_vars) {
        let size = match rng.u32(..100) {
            0 => 1,
            1..15 => 2,
            15..85 => 3,
            _ => rng.u32(4..7),
        };
        let clause: Vec<i32> = (0..size).map(|_| random_literal(rng, num_vars)).collect();
        cnf.push(&clause).unwrap();
    }
    cnf
}

/// Every model as a bit mask, variable 1 in the lowest bit.
pub fn brute_force_models(cnf: &Cnf) -> impl Iterator<Item = u32> + use<> {
    let mask = |clause: &[i32], sign: i32| {
        clause.iter().filter(|l| l.signum() == sign).fold(0u32, |bits, l| bits | 1 << (l.abs() - 1))
    };
    let masks: Vec<_> = cnf.clauses().map(|clause| (mask(clause, 1), mask(clause, -1))).collect();
    (0..1u32 << cnf.num_vars())
        .filter(move |bits| masks.iter().all(|(yes, no)| bits & yes != 0 || !bits & no != 0))
}

/// `count` pigeons in one hole fewer.
pub fn pigeons(count: i32) -> Cnf {
    let sits = |pigeon: i32, hole: i32| pigeon * (count - 1) + hole;
    let mut cnf = Cnf::new();
    for pigeon in 0..count {
        cnf.push(&(1..count).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>()).unwrap();
        for (other, hole) in (0..pigeon).flat_map(|other| (1..count).map(move |hole| (other, hole)))
        {
            cnf.push(&[-sits(pigeon, hole), -sits(other, hole)]).unwrap();
        }
    }
    cnf
}

pub fn assignments(num_vars: u32) -> impl Iterator<Item = crate::problem::Model> {
    (0..1u32 << num_vars).map(move |bits| {
        let mut model = crate::problem::Model::new(num_vars);
        (1..=num_vars).for_each(|var| model.assign(var, bits >> (var - 1) & 1 == 1));
        model
    })
}

pub fn xor(literals: &[i32], is_odd: bool) -> Vec<Vec<i32>> {
    let clause = |signs: u32| {
        let signed =
            literals.iter().zip(0..).map(|(&l, bit)| if signs >> bit & 1 == 1 { -l } else { l });
        signed.collect()
    };
    let all = 0..1u32 << literals.len();
    all.filter(|signs| (signs.count_ones() % 2 == 1) != is_odd).map(clause).collect()
}

/// XORs over about half of the variables each, cut into pieces of `width` by further variables.
pub fn dense_equations(rng: &mut Rng, num_vars: u32, count: u32, width: usize) -> Vec<Vec<i32>> {
    let (mut clauses, mut link) = (Vec::new(), num_vars as i32);
    for _ in 0..count {
        let mut rest: Vec<i32> =
            (1..=num_vars as i32).filter(|&var| var == 1 || rng.bool()).collect();
        while rest.len() > width {
            link += 1;
            let piece = Vec::from_iter(rest.splice(..width - 1, [link]).chain([link]));
            clauses.extend(xor(&piece, false));
        }
        clauses.extend(xor(&rest, rng.bool()));
    }
    clauses
}

pub fn at_most_by_subsets(k: u32, literals: &[i32]) -> Vec<Vec<i32>> {
    let subsets = (0..1u32 << literals.len()).filter(|bits| bits.count_ones() == k + 1);
    let negated = |bits: u32| {
        literals.iter().zip(0..).filter(|l| bits >> l.1 & 1 == 1).map(|l| -l.0).collect()
    };
    subsets.map(negated).collect()
}
