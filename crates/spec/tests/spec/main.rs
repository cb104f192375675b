//! The reader, as its callers see it.

mod any_text;
mod command_line;
mod places;
mod schema;
mod support;
mod syntax;
