//! Internal to relaylab: contact traces and their statistics.
