//! Copying the clauses around a variable into an engine of their own.

use rustc_hash::FxHashSet;

use crate::base::hashing::clause_hash;
use crate::base::{ClauseRef, Lists, Lit, Options, UnionFind, Var};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::data::Unchecked;
use crate::engines::cdcl::engine::Engine;
use crate::proof::Rule;

const OUTSIDE: u32 = u32::MAX;
/// Neighbourhoods start this small, and grow with each pass over all variables.
const DEPTH: u32 = 2;
const VARIABLES: usize = 128;
const MAX_CLAUSE_SIZE: usize = 32;
const MAX_NEIGHBOURS: usize = 16;

/// What all neighbourhoods of one sweep share.
pub struct Scout {
    /// The equivalences found so far; neighbourhoods are built as if they were substituted.
    pub classes: UnionFind,
    long_clauses: Lists<ClauseRef>,
    local_index: Unchecked<Var, u32>,
    copied: FxHashSet<u64>,
    depth: u32,
    max_vars: usize,
}

impl Scout {
    pub fn new(engine: &mut Engine) -> Self {
        engine.stats.ticks += engine.formula_size() / 4;
        let arena = &engine.arena;
        let occurrences = (arena.irredundant().filter(|&c| arena.size(c) <= MAX_CLAUSE_SIZE))
            .flat_map(|c| arena.literals(c).iter().map(move |literal| (literal.var().index(), c)));
        let passes = engine.simplification.sweep_passes;
        Self {
            classes: UnionFind::new(engine.num_vars()),
            long_clauses: Lists::grouped(engine.num_vars(), occurrences),
            local_index: Unchecked::per_var(engine.num_vars(), OUTSIDE),
            copied: FxHashSet::default(),
            depth: (DEPTH + passes).min(2 * DEPTH),
            max_vars: (VARIABLES) << passes.min(5),
        }
    }

    /// Calls `visit` on the clauses of a variable's class until it returns false.
    fn visit_clauses(
        &self,
        main: &Engine,
        var: Var,
        mut visit: impl FnMut(&[Lit]) -> bool,
    ) -> bool {
        self.classes.members(var).all(|member| {
            let long = &self.long_clauses[member.index()];
            long.iter().all(|&clause| visit(main.arena.literals(clause)))
                && [member.positive(), !member.positive()].into_iter().all(|literal| {
                    main.watches.binaries(literal).iter().all(|&other| visit(&[literal, other]))
                })
        })
    }

    /// Some variables that share a clause with `var`.
    pub fn neighbours(&self, main: &Engine, var: Var) -> Vec<Var> {
        let mut found = Vec::new();
        self.visit_clauses(main, var, |clause| {
            for neighbour in clause.iter().map(|&literal| self.classes.find(literal).var()) {
                if !found.contains(&neighbour) {
                    found.push(neighbour);
                }
            }
            found.len() < MAX_NEIGHBOURS
        });
        found
    }

    /// Grows a neighbourhood breadth first. Its clauses go into the proof as copies of their own.
    /// Returns its engine, and the main engine's variable for each of that one's.
    pub fn explore(&mut self, main: &mut Engine, centre: Var) -> (Engine, Vec<Var>) {
        let mut engine = Engine::new(Options::with_all(false), None, true);
        (engine.is_inner, engine.keeps_clauses) = (true, true);
        let mut local_index = std::mem::take(&mut self.local_index);
        let mut copied = std::mem::take(&mut self.copied);
        let mut proof = std::mem::take(&mut main.proof);
        let mut vars = vec![centre];
        local_index[centre] = 0;
        let (mut expanded, mut visits, mut mapped) = (0, 0, Vec::new());
        'growing: for _ in 0..self.depth {
            for index in std::mem::replace(&mut expanded, vars.len())..vars.len() {
                let has_room = self.visit_clauses(main, vars[index], |clause| {
                    visits += 1;
                    if self.map_clause(main, clause, &mut mapped)
                        && copied.insert(clause_hash(&mapped))
                    {
                        proof.log(Rule::Implied, &main.numbering, &mapped);
                        for literal in &mut mapped {
                            let slot = &mut local_index[literal.var()];
                            if *slot == OUTSIDE {
                                *slot = vars.len() as u32;
                                vars.push(literal.var());
                            }
                            *literal =
                                Var::from_index(*slot as usize).with_value(!literal.is_negative());
                        }
                        engine.add_pending(&mapped, Origin::Given);
                    }
                    vars.len() < self.max_vars && visits < 8 * self.max_vars
                });
                if !has_room {
                    break 'growing;
                }
            }
        }
        for &var in &vars {
            local_index[var] = OUTSIDE;
            let name = main.numbering.name_of_inner(var.positive()).unsigned_abs();
            let outer = engine.numbering.register_hidden(name);
            engine.activate(outer);
        }
        copied.clear();
        (self.local_index, self.copied, main.proof) = (local_index, copied, proof);
        main.stats.ticks += (200 + 3 * visits + 4 * vars.len()) as u64;
        (engine, vars)
    }

    /// Applies units and equivalences, and tells whether two literals or more remain to be copied.
    fn map_clause(&self, main: &Engine, clause: &[Lit], mapped: &mut Vec<Lit>) -> bool {
        mapped.clear();
        for &literal in clause {
            let (value, literal) = (main.trail.value(literal), self.classes.find(literal));
            if value > 0 || mapped.contains(&!literal) {
                return false;
            }
            if value == 0 && !mapped.contains(&literal) {
                mapped.push(literal);
            }
        }
        mapped.len() > 1
    }
}
