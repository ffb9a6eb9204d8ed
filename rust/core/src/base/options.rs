//! The engine's settings. All but the seed and the threads exist to test and to measure techniques.

use std::fmt;

macro_rules! switches {
    (@all $($(#[$doc:meta])+ $name:ident,)+) => {
        /// Settings of every search. By default every technique is on.
        #[derive(Clone, Debug)]
        pub struct Options {
            /// Different seeds give different runs; one seed always gives the same run.
            pub seed: u64,
            /// How many searches run at once and share clauses. Only with 1 does a run repeat.
            pub threads: usize,
            /// Divides every interval, so that techniques fire on tiny formulas.
            pub(crate) hurry: u64,
            $($(#[$doc])+ pub(crate) $name: bool,)+
        }

        impl Options {
            pub(crate) fn with_all(on: bool) -> Self {
                Self { seed: 0, threads: 1, hurry: 1, $($name: on,)+ }
            }

            /// Sets an option by name; 0 switches a technique off.
            pub fn set(&mut self, name: &str, value: u64) -> Result<(), UnknownOption> {
                match name {
                    "seed" => self.seed = value,
                    "threads" => self.threads = value as usize,
                    "hurry" => self.hurry = value.max(1),
                    $(stringify!($name) => self.$name = value != 0,)+
                    _ => return Err(UnknownOption(name.to_owned())),
                }
                Ok(())
            }
        }
    };
    ($($group:ident { $($(#[$doc:meta])+ $name:ident,)+ })+) => {
        switches!(@all $($($(#[$doc])+ $name,)+)+);

        impl Options {
            $(
                /// Techniques that [`set`](Self::set) can switch.
                pub const $group: &[&str] = &[$(stringify!($name),)+];
            )+
        }
    };
}

switches! { TECHNIQUES {
    /// Drop literals of a learned clause that its other literals imply.
    minimize,
    /// Replace a level's literals in a learned clause by their dominator.
    shrink,
    /// Strengthen reasons during conflict analysis.
    strengthen,
    /// Undo one level where a backjump would undo very many.
    chrono,
    /// Keep the decisions that a restart would take again.
    reuse_trail,
    /// Derive the glue limits of the clause tiers from how clauses are used.
    adaptive_tiers,
    /// Also bump the variables in the reasons of a learned clause.
    bump_reasons,
    /// Put the variables of many short clauses first, now and then.
    reorder,
    /// Decide at random in short bursts of focused mode.
    random_decisions,
    /// Give all decisions one value in some periods of focused mode.
    uniform_phases,
    /// Reset the saved phases now and then.
    rephase,
    /// Improve the saved phases by local search.
    walk,
    /// Try a few trivial assignments first.
    lucky,
    /// Merge the outputs of equal gates.
    congruence,
    /// Merge the gates of a whole circuit that simulation suggests and a second engine proves equal.
    circuit,
    /// Replace equivalent literals by one of them.
    substitute,
    /// Find units by probing binary clauses.
    backbone,
    /// Shorten clauses by propagating their negation.
    vivify,
    /// Find units and equivalences with a small solver on a variable's neighbourhood.
    sweep,
    /// Bounded variable addition.
    factor,
    /// Bounded variable elimination.
    eliminate,
    /// Use gate definitions to save resolvents in elimination.
    gates,
    /// Subsume and strengthen clauses during elimination.
    subsume,
    /// Gauss-Jordan elimination on XOR constraints during search.
    gauss,
    /// With `Method::Auto`: Gaussian elimination on XOR constraints.
    parity,
    /// With `Method::Auto`: the pigeonhole principle, on at-most-one constraints.
    counting,
    /// With `Method::Auto`: cutting planes on at-most-k constraints.
    cardinality,
    /// With `Method::Auto`: symmetry breaking.
    symmetry,
    /// With `Method::Auto`: local search with clause weights on combinatorial formulas.
    local_search,
    /// With `Method::Auto`: local search and look-ahead on formulas without structure.
    random_formulas,
} OPTIMISER_TECHNIQUES {
    /// Strategy: core-guided search.
    cores,
    /// Strategy: demand a cheaper model until there is none.
    descent,
    /// Strategy: branch and bound with learning.
    branch,
    /// Strategy: look for cheaper models near the best one with short solver calls.
    polish,
    /// Strategy: local search.
    flips,
    /// Strategy: a search that learns by cutting planes. It also serves problems without an objective.
    planes,
    /// In that search, recover at-most-one constraints from binary clauses.
    cliques,
    /// In that search, bound and branch by the linear relaxation.
    relaxation,
    /// Tighten that relaxation by cuts.
    cuts,
    /// In that search, try for a cost just above the bound.
    objective_probing,
    /// In that search, first add up constraints in which whole numbers cancel.
    chains,
    /// Assume heavy soft clauses before light ones.
    stratify,
    /// Collect disjoint cores before counting any.
    postpone,
    /// Among many soft clauses, take several cores from one pass over them.
    multiple_cores,
    /// Demand the soft clauses that weigh more than the gap between the bounds.
    harden,
    /// Solve again under a core alone.
    trim_cores,
    /// Try to drop each member of a core.
    minimize_cores,
    /// Raise the count of a new core as far as is cheap.
    exhaust,
    /// Find soft clauses of which at most one can hold.
    exclusions,
    /// Count what several cores have in common once.
    share_counts,
    /// Let the descent start from what core-guided search has found.
    boost,
}}

impl Options {
    /// Switches the techniques that exist to add or to remove variables.
    pub(crate) fn change_variables(&mut self, on: bool) {
        (self.congruence, self.sweep, self.substitute) = (on, on, on);
        (self.eliminate, self.factor, self.circuit) = (on, on, on);
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::with_all(true)
    }
}

/// No option has this name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownOption(pub String);

impl fmt::Display for UnknownOption {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "there is no option named {:?}", self.0)
    }
}

impl std::error::Error for UnknownOption {}
