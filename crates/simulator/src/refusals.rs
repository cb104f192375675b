//! When a replicate ends, for a user's rule that does not see the target.
//!
//! On endless contacts it ends once the rule can be shown never to copy again.

use relaylab_model::expression::{Locals, Program, Region};
use relaylab_model::{Halt, Network, State};

use crate::stream::ALMOST_ONE;

/// A rule that refuses this many copies in a row, and still cannot be shown to have stopped, is
/// reported as endless.
const MOST_REFUSALS: u64 = 10_000_000;

/// The least value of a uniform draw. A chance that is no greater never leads to a copy.
const LEAST_DRAW: f64 = 1.0 - ALMOST_ONE;

/// Counts the copies that a rule has refused in a row since the target was reached.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refusals(u64);

impl Refusals {
    pub(crate) fn are_any(self) -> bool {
        self.0 > 0
    }

    /// Counts one more, and returns their number.
    pub(crate) fn add(&mut self, program: &Program) -> Result<u64, Halt> {
        self.0 += 1;
        if self.0 > MOST_REFUSALS { Err(program.endless()) } else { Ok(self.0) }
    }
}

/// Whether a rule makes no more copies, whatever happens next. `locals` holds the least and the
/// greatest values that the nodes' own counts can take while no further copy is made.
pub(crate) fn has_stopped(
    program: &Program,
    network: &Network,
    State { m, n }: State,
    time: f64,
    locals: [Locals; 2],
) -> bool {
    let future =
        Region { m: [m, network.destinations], n: [n; 2], time: [time, Region::ENDLESS], locals };
    program.chances_within(program, &future)[1] <= LEAST_DRAW
}
