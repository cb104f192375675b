//! How fast a rule copies, as far as the counts and the time can tell.

use relaylab_model::classes::ClassRule;
use relaylab_model::expression::{Local, Locals, Program};
use relaylab_model::{Network, Rule, State};

use super::counts::Counts;

/// A limit on the hops is looked for up to here. A higher one holds back few copies.
const MOST_HOPS: u32 = 8;

/// A rule in a network.
pub(super) struct Copying<'a> {
    network: &'a Network,
    rule: &'a Rule,
    /// The hops after which a user's rule lets a holder copy no more, if there is such a limit.
    hops: Option<u32>,
}

impl<'a> Copying<'a> {
    pub(super) fn new(network: &'a Network, rule: &'a Rule) -> Self {
        let hops = match rule {
            Rule::Custom(program) if program.is_local() => hop_limit(network, program),
            _ => None,
        };
        Self { network, rule, hops }
    }

    /// When a timer ends, or the last one of the classes. It is infinite for any other rule.
    pub(super) fn stop(&self) -> f64 {
        let time = match self.rule {
            Rule::Until(time) => *time,
            Rule::ByClass(ClassRule::Until(times)) => times.iter().copied().fold(0.0, f64::max),
            _ => f64::INFINITY,
        };
        time * self.network.meeting_rate
    }

    /// Whether a class has a timer of its own, which has ended.
    pub(super) fn has_stopped_for(&self, class: usize, time: f64) -> bool {
        let rate = self.network.meeting_rate;
        matches!(self.rule, Rule::ByClass(ClassRule::Until(times)) if time >= times[class] * rate)
    }

    /// The end of a step from one time to another, which is cut short where a timer ends.
    pub(super) fn up_to_stop(&self, from: f64, to: f64) -> f64 {
        if from < self.stop() { to.min(self.stop()) } else { to }
    }

    /// The share of the meetings with an empty relay that copy.
    pub(super) fn share(&self, Counts { m, n }: Counts, time: f64) -> f64 {
        let (network, state) = (self.network, State { m: m as u64, n: n as u64 });
        let copies = match self.rule {
            _ if state.n >= network.relays => false,
            Rule::Threshold(planned) => planned.worth_copying(state),
            Rule::Until(_) | Rule::ByClass(_) => time < self.stop(),
            Rule::Limit(most) | Rule::Spray(most) => state.n - network.sources < *most,
            // The job itself reports a rule that has no value.
            Rule::Custom(program) => {
                let (age, locals) = (time / network.meeting_rate, locals(network, time));
                return program.chance_knowing(state, age, &locals).unwrap_or(0.0);
            }
            Rule::Prophet { .. } | Rule::Adaptive { .. } => true,
        };
        f64::from(u8::from(copies))
    }

    /// Whether each new relay copies too, so that the relays grow exponentially.
    pub(super) fn feeds_itself(&self) -> bool {
        self.network.relaying.relays_forward() && self.hops.is_none()
    }

    /// The holders that the relaying allows to copy to a relay.
    pub(super) fn givers(&self, Counts { m, n }: Counts) -> f64 {
        m + if self.network.relaying.relays_forward() { n } else { self.network.sources as f64 }
    }

    /// The share of the givers that still copy, where some have used up their tokens or their hops.
    pub(super) fn active_share(&self, counts: Counts, time: f64) -> f64 {
        if let Rule::Spray(tokens) = *self.rule {
            let left = tokens as f64 - (counts.n - self.network.sources as f64);
            let relays = self.givers(Counts { m: 0.0, ..counts });
            return left.clamp(1.0, relays) / self.givers(counts);
        }
        let Some(hops) = self.hops else { return 1.0 };
        // While few nodes hold the packet, N0·(Kt)ʲ/j! of them got it in j hops.
        let meetings = self.network.nodes() as f64 * time;
        let each = (1..hops).rev().fold(1.0, |sum, j| 1.0 + sum * meetings / f64::from(j));
        (self.network.sources as f64 * each / self.givers(counts)).min(1.0)
    }
}

/// What a source that has made no copy knows at a time, on average.
fn locals(network: &Network, time: f64) -> Locals {
    Local::ALL.map(|local| match local {
        Local::Hops | Local::HolderCopies => 0.0,
        Local::HolderMeetings | Local::RelayMeetings => network.nodes() as f64 * time,
        Local::HolderDestinations | Local::RelayDestinations => {
            network.destinations as f64 * time.min(1.0)
        }
    })
}

fn hop_limit(network: &Network, program: &Program) -> Option<u32> {
    let copies = |hops: u32| {
        let mut locals = locals(network, 0.0);
        locals[Local::Hops as usize] = hops.into();
        program.chance_knowing(network.start(), 0.0, &locals).is_ok_and(|chance| chance > 0.0)
    };
    (0..MOST_HOPS).find(|&hops| !copies(hops)).filter(|&hops| hops > 0)
}
