//! OPB, the format of pseudo-Boolean problems, and WBO, which has soft constraints in place of the
//! objective.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::formats::{Strictness, opb};
//! use satcore::io::Input;
//! use satcore::problem::Model;
//!
//! let input = Input::from_bytes(b"min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n");
//! let instance = opb::read(input, Strictness::Normal, &mut Control::unlimited())?;
//! let mut model = Model::new(2);
//! model.set(2);
//! assert!(instance.problem.holds(&model));
//! assert_eq!(instance.objective.expect("it has one").cost(&model), 3.into());
//! # Ok::<(), satcore::io::ReadError>(())
//! ```

mod builder;
mod comments;
mod lexer;
mod reader;
mod variables;
mod writer;

pub(super) use builder::Goal;
pub(super) use comments::OpbComments;
pub use reader::read;
pub use writer::write;
