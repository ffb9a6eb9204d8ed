//! The settings of every search: a switch for each technique, and the numbers that tune them.
//!
//! All but the seed and the threads exist to test and to measure. `table` declares them.

mod table;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use table::Options;
use table::Successes;

/// Picks the counter of one technique.
pub(crate) type Counter = fn(&Successes) -> &AtomicU64;

macro_rules! options {
    (
        $(switches $group:ident { $($switch:ident: $success:literal,)+ })+
        numbers { $($number:ident = $default:literal $(/ $n:ident)*,
            $low:literal..=$high:literal, $meaning:literal;)+ }
    ) => {
        /// Settings of every search. By default every technique is on.
        #[derive(Clone, Debug)]
        pub struct Options {
            /// Different seeds give different runs; one seed always gives the same run.
            pub seed: u64,
            /// How many searches run at once and share clauses. Only with 1 does a run repeat.
            pub threads: usize,
            /// Whether it is the search of one neighbourhood, in which no strategy rests.
            pub(crate) is_neighbourhood: bool,
            /// Shared by all copies, and so by every engine and thread of a call.
            pub(crate) successes: Option<Arc<Successes>>,
            $($(#[doc = $success] pub(crate) $switch: bool,)+)+
            $(#[doc = $meaning] pub(crate) $number: u64,)+
        }

        #[derive(Debug, Default)]
        pub(crate) struct Successes {
            $($(pub $switch: AtomicU64,)+)+
        }

        impl Options {
            $(
                /// Techniques that [`set`](Self::set) can switch.
                pub const $group: &[&str] = &[$(stringify!($switch),)+];
            )+
            /// The numbers that [`set`](Self::set) takes, with their least and greatest values.
            pub const NUMBERS: &[(&str, u64, u64)] =
                &[$((stringify!($number), $low, $high as u64),)+];
            /// The table as text, with a line for each option.
            pub const HELP: &str = concat!(
                $($(stringify!($switch), "=1 (0 or 1): ", $success, "\n",)+)+
                $(stringify!($number), "=", $default, " (", $low, " to ", $high, "): ", $meaning,
                    "\n",)+
            );

            pub(crate) fn with_all(on: bool) -> Self {
                let (seed, threads, successes) = (0, 1, None);
                Self { seed, threads, successes, is_neighbourhood: false, $($($switch: on,)+)+ $($number: $default,)+ }
            }

            /// Sets an option by name; 0 switches a technique off. `scale_down` calls that method.
            pub fn set(&mut self, name: &str, value: u64) -> Result<(), BadOption> {
                match name {
                    "seed" => self.seed = value,
                    "threads" => self.threads = value as usize,
                    "scale_down" => *self = self.clone().scale_down(value),
                    $($(stringify!($switch) => self.$switch = value != 0,)+)+
                    $(stringify!($number) =>
                        self.$number = within(name, value, $low, $high as u64)?,)+
                    _ => return Err(BadOption(format!("there is no option named {name:?}"))),
                }
                Ok(())
            }

            /// Shrinks intervals and thresholds by `n`, so that techniques fire on tiny formulas.
            pub fn scale_down(mut self, n: u64) -> Self {
                let divisor = |marks: &[&str]| n.max(1).saturating_pow(marks.len() as u32);
                $(self.$number = u64::max(self.$number / divisor(&[$(stringify!($n)),*]), $low);)+
                self
            }

            /// What each technique has achieved since [`Self::counting_successes`].
            pub fn successes(&self) -> impl Iterator<Item = (&'static str, u64)> {
                let all = self.successes.iter();
                all.flat_map(|all| [$($((stringify!($switch), all.$switch.load(Relaxed)),)+)+])
            }
        }
    };
}
use options;

impl Options {
    /// Makes these options and their later copies count what each technique achieves.
    pub fn counting_successes(self) -> Self {
        Self { successes: Some(Default::default()), ..self }
    }

    /// Adds to a technique's successes, if they are counted.
    #[inline]
    pub(crate) fn credit(&self, counter: Counter, amount: impl TryInto<u64>) {
        if let Some(successes) = &self.successes {
            counter(successes).fetch_add(amount.try_into().unwrap_or(0), Relaxed);
        }
    }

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

fn within(name: &str, value: u64, low: u64, high: u64) -> Result<u64, BadOption> {
    let error = || BadOption(format!("{name} must be from {low} to {high}, not {value}"));
    (low..=high).contains(&value).then_some(value).ok_or_else(error)
}

/// No option has the name, or the value is out of its range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadOption(String);

#[cfg(test)]
mod tests {
    use super::Options;

    #[test]
    fn a_number_takes_only_values_in_its_range() {
        let mut options = Options::default();
        for &(name, low, high) in Options::NUMBERS {
            assert_eq!((options.set(name, low), options.set(name, high)), (Ok(()), Ok(())));
            assert!(options.set(name, high + 1).is_err(), "{name}");
            assert!(options.set(name, low.wrapping_sub(1)).is_err(), "{name}");
        }
        let message = options.set("score_decay", 7).unwrap_err().to_string();
        assert_eq!(message, "score_decay must be from 50 to 99, not 7");
        assert_eq!(options.score_decay, 99);
        assert!(options.set("decay", 1).unwrap_err().to_string().contains("no option named"));
    }

    #[test]
    fn the_listed_defaults_are_in_range_and_in_force() {
        let mut options = Options::default().scale_down(1000);
        for line in Options::HELP.lines() {
            let (name, value) = line.split_once(" (").unwrap().0.split_once('=').unwrap();
            options.set(name, value.parse().unwrap()).unwrap();
        }
        assert_eq!(format!("{options:?}"), format!("{:?}", Options::default()));
    }

    #[test]
    fn scaling_down_follows_the_marks_and_keeps_to_the_ranges() {
        let mut options = Options::default();
        options.set("scale_down", 10).unwrap();
        let Options { score_decay, reduce_interval, long_search, gauss_equations, .. } = options;
        assert_eq!(
            [score_decay, reduce_interval, long_search, gauss_equations],
            [95, 100, 1000, 2]
        );
    }
}
