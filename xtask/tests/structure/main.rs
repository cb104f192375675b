//! Tests that keep the workspace in shape. They live here because they read the repository's files.

mod circles;
mod harnesses;
mod layers;
mod packages;
mod profiles;
mod tokens;
mod versions;
