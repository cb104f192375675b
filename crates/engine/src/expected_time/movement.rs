//! About how long it takes to move nodes about, and to find their contacts.

use std::f64::consts::PI;

use relaylab_model::mobility::Mobility;

/// Seconds for one node in one window of time, for each node that it is compared with, and for a
/// contact between two.
const MOVE: f64 = 1.1e-7;
const COMPARISON: f64 = 3e-9;
const CONTACT: f64 = 1.5e-7;
/// With so many neighbours in range of each node, the links join most of the area.
const PERCOLATION: f64 = 4.5;

/// So many moving nodes.
pub(super) struct Movement<'a> {
    pub(super) mobility: &'a Mobility,
    pub(super) nodes: f64,
}

impl Movement<'_> {
    /// The links that are up at one time.
    pub(super) fn links(&self) -> f64 {
        self.nodes * self.nodes / 2.0 * PI * (self.mobility.range / self.mobility.side).powi(2)
    }

    /// The time in which a packet is carried across the area that each source has to itself.
    /// Poisson meetings have no such wait.
    pub(super) fn travel(&self, sources: u64) -> f64 {
        let carried = (1.0 - 2.0 * self.links() / self.nodes / PERCOLATION).max(0.0);
        let distance = self.mobility.side / 2.0 / (sources as f64).sqrt();
        carried * distance / self.mobility.steady_speed(0.75)
    }

    /// The seconds for following them for so long.
    pub(super) fn seconds(&self, time: f64) -> f64 {
        let (mobility, nodes) = (self.mobility, self.nodes);
        // In a window, a node covers about the distance to its neighbours.
        let windows = 1.0 + time * mobility.steady_speed(0.75) * nodes.sqrt() / mobility.side;
        let contacts =
            nodes * nodes / 2.0 * mobility.meeting_rate() * time + self.links() * windows;
        windows * nodes * (MOVE + nodes.sqrt() * COMPARISON) + contacts * CONTACT
    }
}
