//! Internal to relaylab: tables, figures and pages.
