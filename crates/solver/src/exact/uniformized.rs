//! What a timer needs of a chain, under either kind of relaying.

use relaylab_model::Halt;

/// The uniformized chain of a network that copies to every relay.
pub(super) trait Chain {
    /// The steps per unit of time.
    fn rate(&self) -> f64;
    /// Takes a step, and returns the steps of work since the last one.
    fn step(&mut self) -> Result<usize, Halt>;
    /// Values whose Poisson means are a timer's delay and copies.
    fn value(&mut self) -> [f64; 2];
    /// Whether every node holds the packet.
    fn is_settled(&self) -> bool;
    /// The probability dropped so far.
    fn left_out(&self) -> f64;
}
