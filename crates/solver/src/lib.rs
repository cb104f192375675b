//! Internal to relaylab: exact and fluid answers.
