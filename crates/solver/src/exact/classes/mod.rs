//! Exact answers for a network with classes.
//!
//! [`optimum`] goes backwards through every state, and yields a table of decisions. All else goes
//! forwards, and keeps only the states that hold probability: `absorb` from jump to jump, for a rule
//! that does not depend on time, and `walk` through time, for timers, deadlines and quantiles.
//! Inside this module λ = 1.

mod absorb;
mod bellman;
mod distribution;
mod gate;
mod lattice;
mod limits;
mod solve;
mod timeline;
mod timers;
mod walk;

pub use bellman::optimum;
pub use limits::most_states;
pub use solve::{ClassSolution, best_copy_limit, solve};
pub use timeline::delivery;
pub use timers::{best_single_timer, best_timers};
