//! Reads policies.

/// The names that results give to the policies that are built in.
pub(crate) const NAMES: &[&str] = &[
    "optimal",
    "timer",
    "best-timer",
    "fixed-timer",
    "never",
    "always",
    "copy-limit",
    "spray",
    "budget-timer",
    "budget-optimal",
    "adaptive",
];
