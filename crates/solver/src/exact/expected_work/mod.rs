//! About how long the exact solvers take, known before they start.
//!
//! Each figure is the states that a solver will visit, from a [sketch](crate::sketch) of its
//! window, times the seconds of one visit on one core. It depends on the job alone, so `auto`, the
//! limits and the shards decide alike on every machine.

mod corridor;
mod on_state;
mod timeline;
mod timers;
mod visits;
mod whole_lattice;

pub(super) use on_state::frontier_states;
pub use on_state::{best_copy_limit, copies_of_optimum, on_state};
pub(crate) use timeline::with_tail;
pub use timeline::{Timeline, delivery};
pub use timers::{best_timer, budget_time, budget_timer, timer};
pub use visits::{STAIR, asking, unless_quick};
pub(super) use whole_lattice::BUDGET_PRICES;
pub use whole_lattice::{bellman, budget};

pub use super::rates::MOST_STEPS;
