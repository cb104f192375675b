//! The product as its users meet it, through the library and the program. It is one test binary,
//! since each takes seconds to link.

mod bad_input;
mod beyond;
mod checks;
mod commands;
mod determinism;
mod reference;
mod snapshots;
mod specs;
mod support;
