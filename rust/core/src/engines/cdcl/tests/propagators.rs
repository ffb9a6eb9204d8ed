//! Some clauses of a formula are hidden in propagators, which reveal them in every way there is.

use fastrand::Rng;

use super::{formulas, random_assumptions, random_options, random_size, seeds, verify};
use crate::base::{Control, Lit, Options, Renaming, Stopped};
use crate::engines::cdcl::{Context, Halt, Propagator, Solver};
use crate::problem::{Cnf, Constraint, Outcome};
use crate::testing::{pigeons, random_literal, with_random_numbers};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Eager,
    Lazy,
    Clause,
    /// Its variables are neither frozen nor even known until a model is checked.
    Check,
}

#[derive(Clone)]
struct Hidden {
    clauses: Vec<(Vec<i32>, Way)>,
    /// The clause that last implied each name.
    reasons: Vec<(i32, usize)>,
    rng: Rng,
    can_fork: bool,
    /// It fails at the explanation with this number.
    patience: usize,
}

/// The distinct literals that are not fixed, or `None` if one is true for good.
fn inner(names: &[i32], search: &mut Context) -> Result<Option<Vec<Lit>>, Halt> {
    let mut literals = Vec::new();
    for &name in names {
        match search.literal(name)? {
            Ok(literal) if !literals.contains(&literal) => literals.push(literal),
            Err(true) => return Ok(None),
            _ => {}
        }
    }
    Ok(Some(literals))
}

impl Hidden {
    fn connect(self, solver: &mut Solver) {
        let followed = self.clauses.iter().filter(|clause| clause.1 != Way::Check);
        solver.keep(&Vec::from_iter(followed.flat_map(|clause| clause.0.clone())));
        solver.add_propagator(self);
    }
}

impl Propagator for Hidden {
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
        for (index, (names, way)) in self.clauses.iter().enumerate() {
            // What is overlooked here shows on a later level.
            if *way == Way::Check || self.rng.u32(..4) == 0 {
                continue;
            }
            let Some(clause) = inner(names, search)? else { continue };
            let (falsified, rest): (Vec<_>, Vec<_>) =
                clause.iter().partition(|&&literal| search.value(literal) < 0);
            match (&rest[..], way) {
                ([] | [_], Way::Clause) if rest.iter().all(|&lit| search.value(lit) == 0) => {
                    search.add_clause(&clause, self.rng.bool())?;
                }
                ([], _) => return Err(search.conflict(&falsified)),
                (&[unit], Way::Eager) if search.value(unit) == 0 => {
                    let because = search.because(&falsified);
                    search.imply(unit, because);
                }
                (&[unit], Way::Lazy) if search.value(unit) == 0 => {
                    let name = search.name(unit).unwrap();
                    self.reasons.retain(|reason| reason.0 != name);
                    self.reasons.push((name, index));
                    search.imply_lazily(unit);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn explain(
        &mut self,
        unit: Lit,
        search: &Context,
        reason: &mut Vec<Lit>,
    ) -> Result<(), Stopped> {
        self.patience = self.patience.wrapping_sub(1);
        if self.patience == 0 {
            return Err(Stopped);
        }
        let name = search.name(unit).unwrap();
        let clause = &self.clauses[self.reasons.iter().find(|r| r.0 == name).unwrap().1].0;
        let is_in_clause = |&lit: &Lit| search.name(lit).is_some_and(|name| clause.contains(&name));
        reason.extend(search.trail().iter().map(|&literal| !literal).filter(is_in_clause));
        reason.retain(|&literal| literal != !unit);
        Ok(())
    }

    fn decide(&mut self, search: &mut Context) -> Result<(), Halt> {
        let literal = Lit::from_code(self.rng.u32(..search.values().len() as u32));
        match self.rng.u32(..50) {
            0 => Err(search.backtrack(self.rng.u32(..=search.level()))),
            1..10 if search.value(literal) == 0 => Err(search.decide(literal)),
            _ => Ok(()),
        }
    }

    fn check(&mut self, search: &mut Context) -> Result<(), Halt> {
        for (names, _) in &self.clauses {
            if let Some(clause) = inner(names, search)?
                && clause.iter().all(|&literal| search.value(literal) <= 0)
            {
                search.add_clause(&clause, false)?;
            }
        }
        Ok(())
    }

    fn rename(&mut self, _: &Renaming, _: &Context) {}

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        // Only the leader may bring variables back.
        let is_frozen = self.clauses.iter().all(|clause| clause.1 != Way::Check);
        (self.can_fork && is_frozen).then(|| Box::new(self.clone()) as _)
    }
}

fn hidden(rng: &mut Rng, clauses: Vec<(Vec<i32>, Way)>) -> Hidden {
    Hidden { clauses, reasons: Vec::new(), rng: rng.fork(), can_fork: rng.bool(), patience: 0 }
}

#[test]
fn hidden_clauses_count_like_the_others() {
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng).min(50);
        let mut cnf = formulas::any(rng, size);
        let mut solver = Solver::new(random_options(rng));
        solver.declare_vars(cnf.num_vars()).unwrap();
        let ways = &[Way::Lazy, Way::Eager, Way::Clause, Way::Check][..rng.usize(1..5)];
        let (mut parts, share) = (vec![Vec::new(); rng.usize(1..3)], rng.u32(1..10));
        for clause in cnf.clauses() {
            let part = rng.usize(..parts.len());
            match rng.u32(..share) {
                0 => parts[part].push((clause.to_vec(), *rng.choice(ways).unwrap())),
                _ => solver.add_clause(clause).unwrap(),
            }
        }
        parts.into_iter().for_each(|part| hidden(rng, part).connect(&mut solver));
        for _ in 0..4 {
            let assumptions = random_assumptions(rng, size);
            let outcome = solver.solve(&assumptions, &mut Control::unlimited()).unwrap();
            verify(&cnf, &assumptions, &outcome, None, seed);
            let clause = [(); 3].map(|()| random_literal(rng, size));
            solver.add_clause(&clause).unwrap();
            cnf.push(&clause).unwrap();
        }
    }
}

#[test]
fn clauses_that_rule_out_each_model_join_the_search() {
    let counted = Options::default().counting_successes();
    for seed in seeds(1000) {
        let rng = &mut Rng::with_seed(seed);
        let size = random_size(rng);
        let (cnf, assumptions) = (formulas::any(rng, size), random_assumptions(rng, size));
        let options = random_options(rng);
        let options = if seed % 4 == 0 { with_random_numbers(options, rng) } else { options };
        let mut solver = Solver::new(Options { successes: counted.successes.clone(), ..options });
        solver.declare_vars(cnf.num_vars()).unwrap();
        let rarity = rng.u32(2..9);
        for clause in cnf.clauses().filter(|_| rng.u32(..rarity) > 0) {
            match seed % 3 == 0 && clause.len() > 2 {
                true => {
                    _ = solver.add_native(&Constraint::at_least(clause.iter().map(|&l| (1, l)), 1))
                }
                false => solver.add_clause(clause).unwrap(),
            }
        }
        let outcome = loop {
            match solver.solve(&assumptions, &mut Control::unlimited()).unwrap() {
                Outcome::Sat(model) if model.first_falsified(&cnf).is_some() => {
                    solver.keep_trail(true);
                    let violated = cnf.clauses().filter(|clause| !model.satisfies(clause));
                    violated.take(3).for_each(|clause| solver.add_clause(clause).unwrap());
                }
                outcome => break outcome,
            }
        };
        verify(&cnf, &assumptions, &outcome, None, seed);
    }
    assert!(counted.successes().any(|(name, count)| name == "nearby" && count > 0));
}

#[test]
fn a_reason_that_fails_ends_only_the_call() {
    let cnf = pigeons(5);
    for patience in 1..20 {
        let mut solver = Solver::new(Options::default());
        let clauses = cnf.clauses().map(|clause| (clause.to_vec(), Way::Lazy)).collect();
        Hidden { patience, ..hidden(&mut Rng::with_seed(0), clauses) }.connect(&mut solver);
        let mut solve = || solver.solve(&[], &mut Control::unlimited()).unwrap();
        assert!(matches!(solve(), Outcome::Unknown));
        assert!(matches!(solve(), Outcome::Unsat(_)));
    }
}

#[test]
fn a_variable_stays_until_it_is_melted_as_often_as_frozen() {
    let cnf = Cnf::from_clauses([[1, 2], [-2, 3]]).unwrap();
    let (mut solver, control) = (Solver::new(Options::default()), &mut Control::unlimited());
    solver.add_cnf(&cnf, control).unwrap();
    solver.keep(&[1, 2, 2, 3]);
    solver.add_propagator(hidden(&mut Rng::with_seed(0), Vec::new()));
    for left in [3, 2] {
        solver.with_propagator(|_: &mut Hidden, search| {
            let literal = search.literal(2).unwrap().unwrap();
            search.melt(literal.var());
        });
        solver.engine.simplify_without_search(control).unwrap();
        assert_eq!(solver.engine.num_vars(), left);
    }
}
