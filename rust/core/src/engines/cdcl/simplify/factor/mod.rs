//! Factoring, or bounded variable addition (Manthey, Heule and Biere).
//!
//! If `l ∨ R` is a clause for each of some literals `l` and each of some remainders `R`, a fresh
//! variable `x` replaces that grid by the clauses `x ∨ l` and `¬x ∨ R`.

mod graph;

use graph::{Graph, Grid};

use crate::base::{Control, Lit, Var};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::problem::MAX_VARIABLE;
use crate::proof::Rule;

/// A round pays if it saves one clause in so many. On circuits it saves a few percent, and costs more.
const SAVED_PART: u64 = 10;

impl Engine {
    pub(super) fn factor(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        // In a proof, a fresh variable needs a number that no later clause of the user has.
        let lacks_names = self.is_incremental && self.proof.is_some();
        if !self.options.factor || lacks_names || !self.simplification.factor.is_ready() {
            return Ok(());
        }
        let limit = self.stats.ticks + budget + self.formula_size();
        let mut has_paid = false;
        while !self.is_spent(limit, control) {
            let clauses = self.formula_size() / 6;
            let saved = self.factor_round(limit, control)?;
            self.options.credit(|all| &all.factor, saved);
            if saved * SAVED_PART <= clauses {
                break;
            }
            has_paid = true;
        }
        self.simplification.factor.record(has_paid);
        Ok(())
    }

    /// Returns the number of clauses saved. New clauses are factored by the next round.
    fn factor_round(&mut self, limit: u64, control: &mut Control) -> Result<u64, Refuted> {
        self.clean_up()?;
        let mut graph = Graph::new(self);
        let limit = limit + self.formula_size() / 2;
        self.stats.ticks += self.formula_size() / 2;
        // A smaller saving would be undone by elimination.
        let min_saving = self.simplification.growth_bound + 1;
        let (old_vars, mut saved) = (self.num_vars(), 0);
        for literal in graph.candidates() {
            while !self.is_spent(limit, control)
                && let Some(grid) = graph.take_grid(literal, min_saving, self)
            {
                let Some(fresh) = self.fresh_variable() else { break };
                saved += grid.saving() as u64;
                self.replace_grid(&grid, fresh.positive(), &mut graph);
            }
        }
        if saved > 0 {
            self.detach_keeping(&graph.into_liveness());
            // Deciding fresh variables early was found to hurt.
            let (fresh, old): (Vec<Var>, Vec<Var>) =
                self.queue.order().into_iter().partition(|var| var.index() >= old_vars);
            self.queue.set_order(&[fresh, old].concat());
            self.rebuild()?;
        }
        Ok(saved)
    }

    fn fresh_variable(&mut self) -> Option<Var> {
        let name = if self.proof.is_some() { self.numbering.unused_name() } else { 0 };
        (name <= MAX_VARIABLE).then(|| {
            let outer = self.numbering.register_hidden(name);
            self.activate(outer)
        })
    }

    fn replace_grid(&mut self, grid: &Grid, fresh: Lit, graph: &mut Graph) {
        // These clauses define the variable; each is blocked on its first literal.
        let definition: Vec<Lit> = [fresh].iter().chain(&grid.literals).map(|&lit| !lit).collect();
        for &literal in &grid.literals {
            self.add_pending(&[fresh, literal], Origin::Definition);
        }
        self.log(Rule::Definition, &definition);
        for remainder in &grid.remainders {
            self.add_unwatched(&[&[!fresh], &remainder[..]].concat(), Origin::Implied);
        }
        self.log(Rule::Deletion, &definition);
        grid.clauses.iter().for_each(|&clause| graph.delete(clause, self));
    }
}
