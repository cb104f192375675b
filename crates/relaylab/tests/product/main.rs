//! The product as its users meet it, through the library and the program. It is one test binary,
//! since each takes seconds to link.

mod bad_input;
mod beyond;
mod checks;
mod claims;
mod commands;
mod determinism;
mod hard_cases;
mod ownership;
mod reference;
mod snapshots;
mod specs;
mod support;
