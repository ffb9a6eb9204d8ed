//! Counters of the work done. All are deterministic: none measures time.

macro_rules! counters {
    ($($(#[$doc:meta])+ $name:ident,)+) => {
        /// Counters of the work done so far.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Stats {
            $($(#[$doc])+ pub $name: u64,)+
        }

        impl Stats {
            /// Every counter with its name.
            pub fn entries(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)+].into_iter()
            }

            /// The work done after `earlier`.
            pub fn since(&self, earlier: &Self) -> Self {
                Self { $($name: self.$name - earlier.$name,)+ }
            }

            /// Adds the work of another search.
            pub fn absorb(&mut self, other: &Self) {
                $(self.$name += other.$name;)+
            }
        }
    };
}

counters! {
    /// Clauses found false during search.
    conflicts,
    /// Literals chosen rather than implied.
    decisions,
    /// Literals whose consequences were followed.
    propagations,
    /// Times that the search dropped its decisions.
    restarts,
    /// An estimate of the cache lines touched.
    ticks,
    /// Variables flipped by local search.
    flips,
}
