//! Answers from the Markov chain itself.
//!
//! | Rule | Epidemic | Two-hop |
//! | --- | --- | --- |
//! | threshold, copy limit | `frontier` | `diagonal` |
//! | a user's rule | `diagonal` | `diagonal` |
//! | timer | `timer` on `births` | `timer` on `copying` |
//! | deadline, quantiles | `timeline` on `grid` | `timeline` on `grid` |
//!
//! Each keeps only the states that hold probability, and reports a bound on what it left out.
//! [`dense`] visits every state, and is their test oracle. Inside this module λ = 1.

mod bellman;
mod births;
mod budget;
pub mod classes;
mod copying;
pub mod dense;
mod diagonal;
mod frontier;
mod gate;
mod grid;
mod hypergeometric;
mod lanes;
mod late_copies;
mod parameter_search;
mod poisson;
mod rates;
mod solution;
mod solve;
mod timeline;
mod timer;
mod timer_search;
mod uniformized;
mod window;

pub use bellman::bellman;
pub use budget::most_delivered;
pub use parameter_search::{better_parameters, steps_for_parameters};
pub use rates::MOST_STEPS;
pub use solution::Solution;
pub use solve::{best_copy_limit, solve};
pub use timeline::{Delivery, delivery};
pub use timer_search::{best_timer, budget_timer};
