//! The optimiser's switches, which exist to test and to measure techniques.

macro_rules! switches {
    ($($(#[$doc:meta])+ $name:ident,)+) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Switches {
            $($(#[$doc])+ pub $name: bool,)+
        }

        /// The optimiser's techniques that [`Options::set`](crate::cdcl::Options::set) can switch.
        #[cfg(test)]
        pub const TECHNIQUES: &[&str] = &[$(stringify!($name),)+];

        impl Default for Switches {
            fn default() -> Self {
                Self { $($name: true,)+ }
            }
        }

        impl Switches {
            pub fn find(&mut self, name: &str) -> Option<&mut bool> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)+
                    _ => None,
                }
            }
        }
    };
}

switches! {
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
    aim,
    /// In that search, first add up constraints in which whole numbers cancel.
    chains,
    /// Assume heavy soft clauses before light ones.
    stratify,
    /// Collect disjoint cores before counting any.
    postpone,
    /// Among many soft clauses, take several cores from one pass over them.
    harvest,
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
}
