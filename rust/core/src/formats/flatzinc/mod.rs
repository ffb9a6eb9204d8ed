//! FlatZinc, which MiniZinc compiles its models to: the standard constraints on integers and
//! Booleans, and those that satcore's solver library declares.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::formats::flatzinc;
//! use satcore::io::Input;
//! use satcore::problem::Model;
//!
//! let text = b"var 1..9: x :: output_var; constraint int_times(x, x, 49); solve satisfy;";
//! let instance = flatzinc::read(Input::from_bytes(text), &mut Control::unlimited())?;
//! let mut model = Model::new(0);
//! model.set_number(0, 7);
//! assert!(instance.problem.holds(&model));
//! assert_eq!(instance.solution(&model), "x = 7;\n");
//! # Ok::<(), satcore::io::ReadError>(())
//! ```

mod blocking;
mod builder;
mod builtins;
mod globals;
mod instance;
mod items;
mod reader;
mod value;

pub use blocking::Blocker;
pub use instance::Instance;
pub use reader::read;
