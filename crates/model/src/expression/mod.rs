//! The expressions of a user's own rule, each parsed once into a short postfix program.
//!
//! ```
//! use relaylab_model::expression::Expression;
//! assert!(Expression::parse("phi > 0 and t <= 20").is_ok());
//! assert_eq!(Expression::parse("m < foo").unwrap_err().place, 4..7);
//! ```

mod arithmetic;
mod constants;
mod interval;
mod locals;
mod moment;
mod parsed;
mod parser;
mod program;
mod syntax;
mod tokens;

pub use locals::{Local, Locals};
pub use parsed::Expression;
pub use parser::Kind;
pub use program::{Program, Region};
pub use syntax::{Expected, MAX_DEPTH, SyntaxError, SyntaxFault};
pub use tokens::{functions, is_name, is_reserved, names};
