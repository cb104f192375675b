//! Classes of nodes. Two nodes meet at the rate λ·a·a′, times `mixing` if their classes differ.

mod declared;
mod network;
mod path;
mod rule;

pub use declared::{Class, ClassError, Classes, MAX_CLASSES, PerClass};
pub use network::{ClassNetwork, Group, MAX_GROUPS, PerGroup};
pub use path::ClassPath;
pub use rule::{ClassRule, ClassSet, Decisions};
