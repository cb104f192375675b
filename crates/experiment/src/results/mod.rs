//! The results: one row for each point, policy and method, kept by column in polars.

mod caveats;
mod derived;
mod fill;
mod layout;
mod select;
mod stored;
mod table;

pub use caveats::{Bound, Caveats, model_notice};
pub use layout::{Layout, RowSetup};
pub use select::{Stage, group_leaders, varies};

pub use table::{ACCURACY, REACHED, Results, Row};
