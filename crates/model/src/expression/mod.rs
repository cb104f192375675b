//! `copy_if`: a user's own rule, parsed once into a short postfix program.
//!
//! ```
//! use relaylab_model::expression::Expression;
//! assert!(Expression::parse("phi > 0 and t <= 20").is_ok());
//! assert_eq!(Expression::parse("m < foo").unwrap_err().place, 4..7);
//! ```

mod arithmetic;
mod constants;
mod parser;
mod program;
mod syntax;
mod tokens;

pub use program::{Expression, Program};
pub use syntax::{Expected, MAX_DEPTH, SyntaxError, SyntaxFault, names};
