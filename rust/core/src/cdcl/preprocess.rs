//! Simplification by itself, for another tool to go on from.

use super::engine::Engine;
use super::{Options, Solver};
use crate::{Cnf, Control, Lit, Model, Stopped};

/// What [`preprocess`] gives. No variable changes its number.
pub struct Preprocessed {
    /// Has a model exactly if the input has. Both allow the same values of the kept variables.
    pub cnf: Cnf,
    /// For [`Model::complete`], which turns a model of `cnf` into one of the input.
    pub rules: Cnf,
}

/// Removes clauses, and variables other than those in `keep`, which `cnf` must declare.
pub fn preprocess(cnf: &Cnf, keep: &[i32], control: &mut Control) -> Result<Preprocessed, Stopped> {
    // These would add variables, or hold on to those of XOR constraints.
    let mut solver = Solver::new(Options { factor: false, gauss: false, ..Options::default() });
    solver.add_cnf(cnf, control)?;
    solver.keep(keep);
    _ = solver.engine.simplify_without_search(control);
    match control.has_stopped() {
        true => Err(Stopped),
        false => Ok(solver.engine.preprocessed(keep)),
    }
}

impl Engine {
    fn preprocessed(&self, keep: &[i32]) -> Preprocessed {
        let Self { numbering, arena, watches, extension, .. } = self;
        let mut empty = Cnf::new();
        empty.declare_vars(numbering.num_public()).expect("the input declares as many");
        let (mut cnf, mut rules) = (empty.clone(), empty);
        let push = |to: &mut Cnf, clause: &[i32]| to.push(clause).expect("the input has them");
        if self.is_refuted {
            push(&mut cnf, &[]);
            return Preprocessed { cnf, rules };
        }
        let mut kept = Model::new(cnf.num_vars());
        keep.iter().for_each(|variable| kept.set(variable.abs()));
        for unit in numbering.fixed().iter().map(|&outer| numbering.name(outer)) {
            push(if kept.holds(unit.abs()) { &mut cnf } else { &mut rules }, &[unit]);
        }
        let named =
            |clause: &[Lit]| Vec::from_iter(clause.iter().map(|&l| numbering.name_of_inner(l)));
        watches.all_binaries().for_each(|binary| push(&mut cnf, &named(&binary)));
        arena.irredundant().for_each(|clause| push(&mut cnf, &named(arena.literals(clause))));
        extension.rules(|rule| {
            push(&mut rules, &Vec::from_iter(rule.iter().map(|&outer| numbering.name(outer))));
        });
        Preprocessed { cnf, rules }
    }
}
