//! Where contacts come from: Poisson meetings, a recorded trace, or generated movement.

mod encounters;
mod links;
mod movement;
mod poisson;
mod record;
mod replay;
mod source;

pub(super) use encounters::MovingNodes;
pub(super) use poisson::Poisson;
pub use record::{mobility_trace, poisson_trace};
pub(super) use replay::Playback;
pub use source::MAX_NODES;
pub(super) use source::{Batch, ContactSource, Demand, Roles, Window};
