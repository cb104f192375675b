//! Internal to relaylab: checks and their statistical tests.
