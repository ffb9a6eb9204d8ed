//! Simplification by itself, for another tool to go on from.

use std::io;

use super::data::Outer;
use super::engine::Engine;
use super::{Lemma, Solver};
use crate::base::{Control, Lit, Options, Stopped, Var};
use crate::problem::{Cnf, MAX_VARIABLE, Model};

/// What [`preprocess`] gives. No variable changes its number.
#[derive(Default)]
pub struct Preprocessed {
    /// Has a model exactly if the input has. Both allow the same values of the kept variables.
    pub cnf: Cnf,
    /// For [`Model::complete`], which turns a model of `cnf` into one of the input.
    pub rules: Cnf,
    /// The best learned clauses, if there was a search.
    pub learned: Vec<Lemma>,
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

impl Solver {
    /// The clauses as they are now. The variables of `keep` must not have been removed.
    pub(crate) fn into_clauses(mut self, keep: &[i32]) -> io::Result<Preprocessed> {
        let engine = &mut *self.engine;
        _ = engine.resume_at_root().and_then(|()| engine.clean_up());
        engine.proof.flush().map(|()| engine.preprocessed(keep))
    }
}

impl Engine {
    fn preprocessed(&self, keep: &[i32]) -> Preprocessed {
        let Self { numbering, arena, watches, extension, .. } = self;
        // The engine's own variables have a name only in a proof.
        let mut last = numbering.num_public() as i32;
        let outers =
            (0..numbering.places().len()).map(|index| Outer(Var::from_index(index).positive()));
        let names = Vec::from_iter(outers.map(|outer| {
            let name = Some(numbering.name(outer)).filter(|&name| name != 0).unwrap_or(last + 1);
            last = last.max(name);
            name
        }));
        let name = |outer: Outer| {
            names[outer.0.var().index()] * if outer.0.is_negative() { -1 } else { 1 }
        };
        let named =
            |clause: &[Lit]| Vec::from_iter(clause.iter().map(|&l| name(numbering.outer(l))));
        let push = |to: &mut Cnf, clause: &[i32]| to.push(clause).expect("the names are variables");
        let mut result = Preprocessed::default();
        let Preprocessed { cnf, rules, learned } = &mut result;
        for each in [&mut *cnf, rules] {
            each.declare_vars(MAX_VARIABLE.min(last as u32)).expect("it is within the limit");
        }
        if self.is_refuted {
            push(cnf, &[]);
            return result;
        }
        let mut kept = Model::new(cnf.num_vars());
        keep.iter().for_each(|variable| kept.set(variable.abs()));
        for unit in numbering.fixed().iter().map(|&outer| name(outer)) {
            push(if kept.holds(unit.abs()) { cnf } else { rules }, &[unit]);
        }
        watches.all_binaries().for_each(|binary| push(cnf, &named(&binary)));
        for clause in arena.clauses() {
            let (literals, glue) = (arena.literals(clause), arena.glue(clause));
            if !arena.is_learned(clause) {
                push(cnf, &named(literals));
            } else if u64::from(glue) <= self.options.middle_glue {
                learned.push(Lemma { glue, literals: named(literals) });
            }
        }
        extension.rules(|rule| push(rules, &Vec::from_iter(rule.iter().map(|&outer| name(outer)))));
        result
    }
}
