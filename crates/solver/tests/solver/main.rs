//! The solvers, held to each other, to closed forms and to laws.

mod classes;
mod common;
mod deadline;
mod fluid;
mod laws;
mod oracle;
