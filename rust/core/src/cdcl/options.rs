//! The engine's settings. All but the seed and the threads exist to test and to measure techniques.

use std::fmt;

use crate::optimize::Switches;

macro_rules! switches {
    ($($(#[$doc:meta])+ $name:ident,)+) => {
        /// Settings of a [`Solver`](super::Solver). By default every technique is on.
        #[derive(Clone, Debug)]
        pub struct Options {
            /// Different seeds give different runs; one seed always gives the same run.
            pub seed: u64,
            /// How many searches run at once and share clauses. Only with 1 does a run repeat.
            pub threads: usize,
            /// Divides every interval, so that techniques fire on tiny formulas.
            pub(crate) hurry: u64,
            pub(crate) optimizer: Switches,
            $($(#[$doc])+ pub(crate) $name: bool,)+
        }

        impl Options {
            /// The techniques that [`set`](Self::set) can switch.
            pub const TECHNIQUES: &[&str] = &[$(stringify!($name),)+];

            pub(crate) fn with_all(on: bool) -> Self {
                Self { seed: 0, threads: 1, hurry: 1, optimizer: Switches::default(), $($name: on,)+ }
            }

            /// Sets an option by name; 0 switches a technique off.
            pub fn set(&mut self, name: &str, value: u64) -> Result<(), UnknownOption> {
                match name {
                    "seed" => self.seed = value,
                    "threads" => self.threads = value as usize,
                    "hurry" => self.hurry = value.max(1),
                    $(stringify!($name) => self.$name = value != 0,)+
                    _ => *self.optimizer.find(name).ok_or_else(|| UnknownOption(name.to_owned()))? = value != 0,
                }
                Ok(())
            }
        }
    };
}

switches! {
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
    /// With `Method::Auto`: counting on at-most-one constraints.
    counting,
    /// With `Method::Auto`: cutting planes on at-most-k constraints.
    cardinality,
    /// With `Method::Auto`: symmetry breaking.
    symmetry,
    /// With `Method::Auto`: local search with clause weights on combinatorial formulas.
    local_search,
    /// With `Method::Auto`: local search and look-ahead on formulas without structure.
    random_formulas,
}

impl Options {
    /// Switches the techniques that exist to add or to remove variables.
    pub(super) fn change_variables(&mut self, on: bool) {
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
