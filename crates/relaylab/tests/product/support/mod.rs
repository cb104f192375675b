//! What the tests share.

mod draws;
mod folder;
mod inputs;
mod library;
mod process;

pub(crate) use draws::Draws;
pub(crate) use folder::{Files, Folder, SPEC, undisturbed};
pub(crate) use inputs::{CAMPUS, EXAMPLE, HEAVY, SCALED, SMALL, TRACE};
pub(crate) use library::{
    STANDARD_ERRORS, advised_replicates, agree, assert_verdicts, column, run,
};
pub(crate) use process::{Running, expect, number_before};
