//! Where contacts come from: Poisson meetings, a recorded trace, or generated movement.

mod any;
mod class_meetings;
mod encounters;
mod links;
mod meetings;
mod movement;
mod moving_nodes;
mod poisson;
mod record;
mod recordings;
mod replay;
mod source;

pub(super) use any::AnySource;
pub use record::{mobility_trace, poisson_trace};
pub use recordings::Recordings;
pub use source::MAX_NODES;
pub(super) use source::{Batch, ContactSource, Demand, Window};
