//! Any rule that depends on the state alone, one anti-diagonal at a time.
//!
//! Every event raises m + n by one, so probability moves from each anti-diagonal to the next.
//! Only a window of O(√K) states on each holds any.

use relaylab_model::{Halt, Network, Rule, State, Watch};

use super::gate::Gate;
use super::{Pacer, Solution};

/// A state at the window's edge is dropped if it is visited with less than this probability.
const NEGLIGIBLE: f64 = 1e-24;

/// For one state: the chance of a visit, and E[T; visit] and E[T²; visit] for its time T.
type Visit = [f64; 3];

pub(super) fn solve(network: &Network, rule: &Rule, watch: Watch) -> Result<Solution, Halt> {
    let gate = Gate::new(network, rule)?;
    let mut pacer = Pacer::new(watch);
    // The window runs from `first` towards more destinations and fewer relays.
    let (mut first, mut window) = (network.start(), vec![[1.0, 0.0, 0.0]]);
    let (mut arrived, mut copies, mut left_out): (Visit, f64, f64) = ([0.0; 3], 0.0, 0.0);
    while !window.is_empty() {
        let mut served: Visit = [0.0; 3];
        let (mut m, mut n) = (first.m as f64, first.n as f64);
        for (step, visit) in (0..).zip(&mut window) {
            let [chance, time, square] = *visit;
            // A rule need not have a value at a state that it never leads to.
            let open =
                chance > 0.0 && gate.copies(State { m: first.m + step, n: first.n - step })?;
            let serve = network.destination_pairs(m, n);
            let copy = if open { network.relay_pairs(m, n) } else { 0.0 };
            let wait = 1.0 / (serve + copy);
            let time = time + chance * wait;
            let leaving = [chance, time, square + 2.0 * wait * time];
            *visit = std::array::from_fn(|i| served[i] + leaving[i] * (copy * wait));
            served = leaving.map(|moment| moment * (serve * wait));
            (m, n) = (m + 1.0, n - 1.0);
        }
        first.n += 1;
        if first.m + window.len() as u64 == network.needed() {
            arrived = std::array::from_fn(|i| arrived[i] + served[i]);
            copies += served[0] * (n + 1.0 - network.sources as f64);
        } else {
            window.push(served);
        }

        while let Some([chance, ..]) = window.pop_if(|visit| visit[0] < NEGLIGIBLE) {
            left_out += chance;
        }
        let dropped = window.iter().take_while(|visit| visit[0] < NEGLIGIBLE).count();
        left_out += window.drain(..dropped).map(|visit| visit[0]).sum::<f64>();
        first = State { m: first.m + dropped as u64, n: first.n - dropped as u64 };
        pacer.advance(window.len(), first.m as f64 / network.needed() as f64)?;
    }
    let [_, mean, square] = arrived.map(|moment| moment / arrived[0]);
    Ok(Solution::new(network, [mean, square - mean * mean], copies / arrived[0], left_out))
}
