//! The numbers that a user's claim is about, and how far each can be trusted.

mod column;
mod days;
mod intervals;
mod limits;
mod quantile;
mod reader;
mod unsettled;

pub(crate) use column::{ClaimedColumn, require_columns};
pub(crate) use days::{caveats, starts};
pub(crate) use intervals::difference;
pub(crate) use limits::unseen;
pub(crate) use reader::{NoNumber, Reader, RowValue};
pub(crate) use unsettled::Unsettled;
