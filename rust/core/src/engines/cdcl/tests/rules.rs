//! DRAT hides which rule a step was logged under, so a format that shows it checks that here.

use fastrand::Rng;

use super::{formulas, random_options, random_size, seeds};
use crate::base::{Control, Stats};
use crate::portfolio::{Method, solve};
use crate::proof::{Format, ProofBuffer, Rule, Tracer};

struct Labelled;

impl Format for Labelled {
    fn spell(&self, rule: Rule, clause: &[i32], out: &mut Vec<u8>) {
        out.extend(clause.iter().flat_map(|literal| format!("{literal} ").into_bytes()));
        out.extend(format!("{rule:?}\n").bytes());
    }
}

fn is_rup(clause: &[i32], known: &[Vec<i32>]) -> bool {
    let mut falsified = clause.to_vec();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for other in known {
            let mut open = other.iter().filter(|literal| !falsified.contains(literal));
            let Some(&first) = open.next() else { return true };
            if open.all(|&literal| literal == first) && !falsified.contains(&-first) {
                falsified.push(-first);
                has_grown = true;
            }
        }
    }
    clause.iter().any(|literal| clause.contains(&-literal))
}

#[test]
fn steps_hold_by_the_rule_that_they_name() {
    let mut definitions = 0;
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng).min(30);
        let (cnf, proof) = (formulas::any(rng, size), ProofBuffer::default());
        let tracer = Some(Tracer::new(proof.clone(), Labelled));
        let (control, stats) = (&mut Control::unlimited(), &mut Stats::default());
        solve(&cnf.clone().into(), &[], Method::Auto, random_options(rng), tracer, control, stats)
            .unwrap();
        let mut known = Vec::from_iter(cnf.clauses().map(<[i32]>::to_vec));
        for line in str::from_utf8(&proof.bytes()).unwrap().lines().take(400) {
            let clause = Vec::from_iter(line.split(' ').map_while(|word| word.parse::<i32>().ok()));
            if line.ends_with("Implied") {
                assert!(is_rup(&clause, &known), "seed {seed}: {line}");
            } else if line.ends_with("Definition") {
                assert!(clause[0].unsigned_abs() > cnf.num_vars(), "seed {seed}: {line}");
                definitions += 1;
            } else {
                continue;
            }
            known.push(clause);
        }
    }
    assert!(definitions > 0);
}
