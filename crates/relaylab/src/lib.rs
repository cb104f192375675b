//! Exact, fluid and simulated answers for forwarding in delay-tolerant networks.
