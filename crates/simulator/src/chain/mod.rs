//! The count chain: replicates that follow (m, n) alone, since all nodes of a kind are alike.
//!
//! Every event takes two draws, first its exponential wait and then its kind. A wait that would
//! cross a timer's end is cut there and changes nothing else, which memorylessness allows. The
//! scalar code here defines a seed's results, and [`vector`] gives the same bits. Inside this
//! module λ = 1.

mod stairs;
mod thinned;
pub(crate) mod vector;

use relaylab_model::expression::Program;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Pace, Rule, Scenario, State, Watch};
use stairs::Stairs;

use crate::sample::Sample;
use crate::stream::Stream;

/// The steps of work for starting a replicate, and for one event, without vectors.
const STEPS_FOR_START: usize = 60;
const STEPS_PER_EVENT: usize = 18;

/// Which states copy.
enum Gate {
    /// Those with n below this.
    Level(f64),
    /// Those below the optimal policy's threshold.
    Stairs(Stairs),
    /// Those in which a program holds.
    States(Program),
    /// Relays are met as if all were copied, and a program decides at the time of each meeting.
    Meetings(Program),
    /// A program with a chance, or one that goes on after the target. It has a loop of its own.
    Thinned(Program),
}

/// A network's counts as floats, so that no event has to convert them.
#[derive(Clone, Copy)]
struct Sizes {
    destinations: f64,
    relays: f64,
    sources: f64,
    needed: f64,
}

/// One rule in one network, ready to sample.
pub(crate) struct Chain {
    network: Network,
    sizes: Sizes,
    gate: Gate,
    /// When a timer ends. It is infinite for other rules.
    stop: f64,
    /// The n that a timer may still raise after the target, and 0 for other rules.
    late_bound: f64,
    /// It is −∞ if there is none.
    deadline: f64,
    /// What a copy limit has copied in the end, wherever a replicate stops.
    final_copies: Option<u64>,
}

impl Chain {
    /// The chain for a rule, or none if the rule needs to know the nodes apart.
    pub(crate) fn new(scenario: &Scenario, rule: &Rule) -> Result<Option<Self>, Halt> {
        let network = scenario.network;
        let mut chain = Self {
            network,
            sizes: Sizes {
                destinations: network.destinations as f64,
                relays: network.relays as f64,
                sources: network.sources as f64,
                needed: network.needed() as f64,
            },
            gate: Gate::Level(0.0),
            stop: f64::INFINITY,
            late_bound: 0.0,
            deadline: scenario
                .deadline
                .map_or(f64::NEG_INFINITY, |time| time * network.meeting_rate),
            final_copies: None,
        };
        match rule {
            Rule::Threshold(planned) => chain.gate = Gate::Stairs(Stairs::new(planned)),
            // A timer of 0 takes no draw for its end, so it is the very same as never copying.
            Rule::Until(time) if *time == 0.0 => {}
            Rule::Until(time) => {
                (chain.stop, chain.late_bound) =
                    (time * network.meeting_rate, network.relays as f64);
                chain.gate = Gate::Level(network.relays as f64);
            }
            Rule::Limit(most) => {
                let copies = network.empty_relays().min(*most);
                (chain.gate, chain.final_copies) =
                    (Gate::Level((network.sources + copies) as f64), Some(copies));
            }
            Rule::ByClass(_) => return Err(Unsupported::Rule.into()),
            Rule::Custom(program) if program.is_local() => return Ok(None),
            Rule::Custom(program) if program.is_random() || !program.sees_target() => {
                chain.gate = Gate::Thinned(program.clone())
            }
            Rule::Custom(program) if program.names_time() => {
                chain.gate = Gate::Meetings(program.clone())
            }
            Rule::Custom(program) => chain.gate = Gate::States(program.clone()),
            Rule::Protocol(..) | Rule::Adaptive { .. } => return Ok(None),
        }
        Ok(Some(chain))
    }

    /// The factor by which vectors make so many replicates faster than their steps of work suggest.
    pub(crate) fn speed_up(&self, replicates: u64) -> f64 {
        let most = match self.gate {
            Gate::Level(_) | Gate::Stairs(_) => 5.0,
            Gate::States(_) | Gate::Meetings(_) => 1.5,
            Gate::Thinned(_) => 1.0,
        };
        (replicates as f64).min(most)
    }

    /// Whether meetings with empty relays are events in this state, the timer aside.
    #[inline(always)]
    fn is_open(&self, m: f64, n: f64) -> Result<bool, Halt> {
        match &self.gate {
            Gate::Level(bound) => Ok(n < *bound),
            Gate::Stairs(stairs) => Ok(stairs.copies(m, n)),
            Gate::States(program) => program.copies(State { m: m as u64, n: n as u64 }, 0.0),
            Gate::Meetings(_) | Gate::Thinned(_) => Ok(m < self.sizes.needed),
        }
    }

    /// Whether the relay that was just met is given the packet.
    #[inline(always)]
    fn accepts(&self, m: f64, n: f64, time: f64) -> Result<bool, Halt> {
        match &self.gate {
            Gate::Meetings(program) => {
                program.copies(State { m: m as u64, n: n as u64 }, time / self.network.meeting_rate)
            }
            _ => Ok(true),
        }
    }

    fn finish(&self, delay: f64, n: f64, served: f64) -> Sample {
        let relay_copies = self.final_copies.unwrap_or(n as u64 - self.network.sources);
        Sample {
            last_copy: 0.0,
            fairness: None,
            delay: delay / self.network.meeting_rate,
            relay_copies,
            served: served as u64,
            missed: false,
        }
    }

    /// Runs one replicate until the target, the timer and the deadline are all past. `observe` sees
    /// the time and the state after each jump.
    #[inline]
    pub(crate) fn sample(
        &self,
        stream: &mut Stream,
        watch: Watch,
        mut observe: impl FnMut(f64, f64, f64),
    ) -> Result<Sample, Halt> {
        let (mut pace, mut steps) = (Pace::new(watch), STEPS_PER_EVENT);
        pace.step(STEPS_FOR_START)?;
        match &self.gate {
            Gate::Thinned(program) => {
                return self.sample_thinned(program, stream, &mut pace, observe);
            }
            Gate::States(program) | Gate::Meetings(program) => steps += program.steps(),
            Gate::Level(_) | Gate::Stairs(_) => {}
        }
        let (network, Sizes { destinations, sources, needed, .. }) = (&self.network, self.sizes);
        let (mut m, mut n, mut time) = (0.0, sources, 0.0);
        let (mut delay, mut served, mut running) = (0.0, 0.0, true);
        while m < needed
            || (running && n < self.late_bound)
            || (time <= self.deadline && m < destinations)
        {
            let serve = network.destination_pairs(m, n);
            let copy = if running && self.is_open(m, n)? { network.relay_pairs(m, n) } else { 0.0 };
            let next = time + stream.exponential() / (serve + copy);
            let meets_relay = stream.uniform() * (serve + copy) < copy;
            if running && next > self.stop {
                (time, running) = (self.stop, false);
                continue;
            }
            time = next;
            if m < needed {
                delay = time;
            }
            m += f64::from(u8::from(!meets_relay));
            n += f64::from(u8::from(meets_relay && self.accepts(m, n, time)?));
            if time <= self.deadline {
                served = m;
            }
            observe(time / network.meeting_rate, m, n);
            pace.step(steps)?;
        }
        Ok(self.finish(delay, n, served))
    }
}
