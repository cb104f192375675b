//! Who holds the packet, and how a rule lets it cross the links that are up.

use std::ops::Range;

use relaylab_model::classes::Classes;
use relaylab_model::contacts::{Clock, Replay};
use relaylab_model::expression::Program;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, Scenario, State};

use super::estimates::Estimates;
use super::flags::{COPIES, EMPTY_RELAY, Flags, SECOND_HOP, SERVES};
use super::link_rule::LinkRule;
use crate::nodes::pace::Pace;
use crate::nodes::sources::Roles;
use crate::sample::Sample;
use crate::stream::Stream;

/// A rule, with what it remembers.
#[derive(Clone, Debug)]
enum Decider {
    /// For each m below Mα, the n at which copying stops.
    Staircase(Vec<u64>),
    Until(f64),
    Limit(u64),
    /// A user's rule that gives every link the same answer, and stops at the target.
    Custom(Program),
    /// A user's rule that must be asked link by link: it is local, or random, or goes on after the
    /// target.
    ByLink(Box<LinkRule>),
    Spray {
        total: u64,
        tokens: Vec<u64>,
    },
    Adaptive(Estimates),
}

/// The state of one replicate. Times count from its start.
#[derive(Clone, Debug)]
pub(in crate::nodes) struct Packet {
    network: Network,
    decider: Decider,
    /// For how long before the start the nodes have been counting their contacts.
    pub(super) history: f64,
    pub(super) clock: Clock,
    /// The deadline. Without one it is negative, so that no destination counts as served in time.
    deadline: f64,
    /// The copies in the end, if the rule settles them and every pair meets sooner or later.
    final_copies: Option<u64>,
    flags: Flags,
    /// [`SERVES`], and [`COPIES`] until the rule has stopped for good.
    offers: u8,
    state: State,
    delay: Option<f64>,
    served: u64,
    last_copy: f64,
}

impl Packet {
    /// Prepares a packet for a rule. `endless` says that the contacts have no horizon.
    pub(in crate::nodes) fn new(
        scenario: &Scenario,
        rule: &Rule,
        endless: bool,
    ) -> Result<Self, Halt> {
        let network = scenario.network;
        let nodes = network.nodes() as usize;
        let decider = match *rule {
            Rule::Threshold(ref planned) => Decider::Staircase(planned.staircase().collect()),
            Rule::Until(f64::INFINITY) => Decider::Limit(u64::MAX),
            Rule::Until(time) => Decider::Until(time),
            Rule::Limit(copies) => Decider::Limit(copies),
            Rule::Custom(ref program)
                if program.is_local() || program.is_random() || !program.sees_target() =>
            {
                Decider::ByLink(LinkRule::new(program, &network, endless).into())
            }
            Rule::Custom(ref program) => Decider::Custom(program.clone()),
            Rule::Spray(total) => Decider::Spray { total, tokens: vec![0; nodes] },
            Rule::Adaptive { history, ref timers } => {
                Decider::Adaptive(Estimates::new(&network, history, timers.clone()))
            }
            Rule::ByClass(_) | Rule::Prophet { .. } => return Err(Unsupported::Rule.into()),
        };
        let final_copies = match decider {
            Decider::Limit(most) | Decider::Spray { total: most, .. } if endless => {
                Some(most.min(network.empty_relays()))
            }
            _ => None,
        };
        let replay = scenario.replay().filter(|_| !endless);
        Ok(Self {
            network,
            decider,
            history: replay.and_then(|replay| replay.history).unwrap_or(0.0),
            clock: replay.map_or(Clock::DRAWN, Replay::clock),
            deadline: scenario.deadline.unwrap_or(-1.0),
            final_copies,
            flags: Flags::new(nodes),
            offers: 0,
            state: network.start(),
            delay: None,
            served: 0,
            last_copy: 0.0,
        })
    }

    /// Adapts the packet to a network with classes, whose relays have these ids. The final copies
    /// can then not be assumed, since it matters to which class each goes.
    pub(in crate::nodes) fn among_classes(
        mut self,
        classes: &Classes,
        relays: &[Range<u32>],
    ) -> Self {
        if let Decider::ByLink(rule) = &mut self.decider {
            rule.tell_apart(classes, relays);
        }
        Self { final_copies: None, ..self }
    }

    /// Whether a node holds the packet.
    pub(in crate::nodes) fn is_held_by(&self, node: u32) -> bool {
        self.flags.of(node) & SERVES != 0
    }

    /// The nodes' counts of their meetings, if the rule keeps any. They are filled in before
    /// [`Self::start`].
    pub(super) fn estimates(&mut self) -> Option<&mut Estimates> {
        match &mut self.decider {
            Decider::Adaptive(estimates) => Some(estimates),
            _ => None,
        }
    }

    /// Starts a replicate, whose contacts have taken their draws from the stream.
    pub(super) fn start(&mut self, roles: &Roles, stream: &mut Stream) {
        if let Decider::ByLink(rule) = &mut self.decider {
            rule.reset(&roles.destinations, stream);
        }
        self.flags.reset(&roles.destinations);
        let shares = self.network.sources;
        for (rank, &source) in (0..).zip(&roles.sources) {
            let copies = match &mut self.decider {
                Decider::Spray { total, tokens } => {
                    tokens[source as usize] = *total / shares + u64::from(rank < *total % shares);
                    tokens[source as usize] > 0
                }
                Decider::Adaptive(estimates) => estimates.originate(source),
                _ => true,
            };
            self.hold(source, copies);
        }
        (self.state, self.delay, self.served) = (self.network.start(), None, 0);
        (self.offers, self.last_copy) = (SERVES | COPIES, 0.0);
        self.review(0.0);
    }

    /// Whether the packet might cross this link now.
    #[inline]
    pub(super) fn may_cross(&self, a: u32, b: u32) -> bool {
        self.crossing(a, b) != 0
    }

    /// [`SERVES`] or [`COPIES`], for what one end offers and the other wants; else 0.
    #[inline]
    fn crossing(&self, a: u32, b: u32) -> u8 {
        self.flags.crossing([a, b]) & self.offers
    }

    /// Whether the packet cannot cross this link now. In a huge network this is quicker than
    /// [`Self::may_cross`].
    #[inline]
    pub(super) fn is_idle(&self, a: u32, b: u32) -> bool {
        self.flags.crossing_by_block([a, b]) & self.offers == 0
    }

    /// Whether a relay may yet be copied to.
    #[inline]
    pub(super) fn is_copying(&self) -> bool {
        self.offers & COPIES != 0
    }

    /// Whether the rule must be shown every meeting, through [`Self::observe`].
    #[inline]
    pub(super) fn is_observing(&self) -> bool {
        matches!(self.decider, Decider::Adaptive(_)) && self.is_copying()
    }

    /// Lets two nodes take note that they have met.
    pub(super) fn observe(&mut self, a: u32, b: u32, time: f64) {
        if let Decider::Adaptive(estimates) = &mut self.decider {
            estimates.meet(a, b, time);
            for node in [a, b] {
                let flags = self.flags.of(node) & !COPIES;
                let copies = estimates.is_running(node) && flags & SECOND_HOP == 0;
                self.flags.set(node, if copies { flags | COPIES } else { flags });
            }
            self.review(time);
        }
    }

    /// Whether a user's rule must be shown every contact, through [`Self::open`].
    #[inline]
    pub(super) fn follows_contacts(&self) -> bool {
        matches!(&self.decider, Decider::ByLink(rule) if rule.follows_contacts())
            && self.is_copying()
    }

    /// Shows a user's rule some contacts that begin together.
    pub(super) fn open(&mut self, pairs: impl Iterator<Item = [u32; 2]> + Clone, start: f64) {
        if let Decider::ByLink(rule) = &mut self.decider {
            let is_empty = |&node: &u32| self.flags.of(node) == EMPTY_RELAY;
            rule.open(pairs, start, |pair| pair.iter().any(is_empty));
        }
    }

    /// Shows a user's rule a contact of no length, while no other link is up.
    pub(super) fn open_instant(&mut self, [a, b]: [u32; 2], time: f64) {
        let is_asked = self.crossing(a, b) == COPIES;
        if let Decider::ByLink(rule) = &mut self.decider {
            rule.forget_links();
            rule.open([[a, b]].into_iter(), time, |_| is_asked);
        }
    }

    /// The last time at which a contact could still change the sample.
    #[inline]
    pub(super) fn matters_until(&self) -> f64 {
        let copying = match self.decider {
            _ if self.delay.is_none() => return f64::INFINITY,
            _ if !self.is_copying() || self.final_copies.is_some() => -1.0,
            Decider::Until(time) => time,
            _ => f64::INFINITY,
        };
        if self.state.m < self.network.destinations { copying.max(self.deadline) } else { copying }
    }

    /// Passes the packet over links that are all up at this time, as far as it goes: destinations
    /// first, then the relay of lowest id, from its holder of lowest id, and so on.
    pub(super) fn cross(
        &mut self,
        links: &[[u32; 2]],
        time: f64,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        loop {
            pace.step(links.len())?;
            let (before, mut next) = (self.state.m, None);
            for &[a, b] in links {
                let crossing = self.crossing(a, b);
                if crossing == 0 {
                    continue;
                }
                let (from, to) = if self.flags.of(a) & SERVES != 0 { (a, b) } else { (b, a) };
                if crossing == SERVES {
                    self.serve(from, to, time);
                } else if next.is_none_or(|lowest| (to, from) < lowest) {
                    next = Some((to, from));
                }
            }
            if self.state.m > before {
                continue;
            }
            self.review(time);
            match next {
                Some(_) if matches!(self.decider, Decider::ByLink(_)) => {
                    let Some((to, from)) = self.ask_each(links, time)? else { return Ok(()) };
                    self.copy(from, to, time);
                }
                Some((to, from)) if self.agrees(time)? => self.copy(from, to, time),
                _ => return Ok(()),
            }
        }
    }

    /// The lowest relay, with its lowest holder, for which a rule that is asked link by link agrees.
    fn ask_each(&mut self, links: &[[u32; 2]], time: f64) -> Result<Option<(u32, u32)>, Halt> {
        let is_copying = self.is_copying();
        let Self { decider: Decider::ByLink(rule), flags, state, .. } = self else {
            return Ok(None);
        };
        let gives = |node: u32| is_copying && flags.of(node) & COPIES != 0;
        let takes = |node: u32| flags.of(node) == EMPTY_RELAY;
        let ends = links.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        let chosen =
            rule.choose(ends.filter(|&(to, from)| takes(to) && gives(from)), *state, time)?;
        if chosen.is_none() && is_copying {
            rule.note_refusal(*state, time, links, [&gives, &takes])?;
            self.review(time);
        }
        Ok(chosen)
    }

    /// The outcome, once the contacts have been played.
    pub(super) fn sample(&self, horizon: f64) -> Sample {
        Sample {
            delay: self.delay.unwrap_or(horizon),
            relay_copies: self.final_copies.unwrap_or(self.copies()),
            served: self.served,
            missed: self.delay.is_none(),
            last_copy: self.last_copy,
        }
    }

    fn copies(&self) -> u64 {
        self.state.n - self.network.sources
    }

    /// Checks whether the rule has stopped for good. If so, links to relays are no longer looked
    /// at.
    fn review(&mut self, time: f64) {
        let State { m, n } = self.state;
        let goes_on = match self.decider {
            // Φ falls in both counts, so a stop is final.
            Decider::Staircase(ref stops) => stops.get(m as usize).is_some_and(|&stop| n < stop),
            Decider::Until(stop) => time <= stop,
            Decider::Limit(most) | Decider::Spray { total: most, .. } => self.copies() < most,
            Decider::Custom(_) => m < self.network.needed(),
            Decider::ByLink(ref rule) => rule.goes_on(self.state),
            Decider::Adaptive(ref estimates) => estimates.any_live(),
        };
        if !goes_on || n == self.network.relays {
            self.offers = SERVES;
        }
    }

    /// Whether the rule copies now. [`Self::review`] must have been called first. Only a user's
    /// rule can refuse a copy and allow a later one.
    fn agrees(&self, time: f64) -> Result<bool, Halt> {
        match &self.decider {
            Decider::Custom(program) => program.copies(self.state, time),
            _ => Ok(self.is_copying()),
        }
    }

    fn serve(&mut self, from: u32, to: u32, time: f64) {
        let copies = match &mut self.decider {
            Decider::Spray { .. } => false,
            Decider::ByLink(rule) => {
                rule.hand_over(from, to, false);
                rule.may_copy(to)
            }
            Decider::Adaptive(estimates) => estimates.hand_over(from, to, time),
            _ => true,
        };
        self.hold(to, copies);
        self.state.m += 1;
        self.served += u64::from(time <= self.deadline);
        if self.state.m == self.network.needed() {
            self.delay = Some(time);
        }
    }

    fn copy(&mut self, from: u32, to: u32, time: f64) {
        let forwards = self.network.relaying.relays_forward();
        let copies = match &mut self.decider {
            Decider::Spray { tokens, .. } => {
                let rest = tokens[from as usize] - 1;
                let handed = if forwards { rest / 2 } else { 0 };
                (tokens[from as usize], tokens[to as usize]) = (rest - handed, handed);
                self.hold(from, rest > 0);
                handed > 0
            }
            Decider::ByLink(rule) => {
                rule.hand_over(from, to, true);
                let [goes_on, starts] = [from, to].map(|node| rule.may_copy(node));
                self.hold(from, goes_on);
                starts
            }
            Decider::Adaptive(estimates) => estimates.hand_over(from, to, time),
            _ => true,
        };
        self.hold(to, copies);
        if !forwards {
            self.flags.set(to, SERVES | SECOND_HOP);
        }
        self.state.n += 1;
        self.last_copy = time;
    }

    fn hold(&mut self, node: u32, copies: bool) {
        self.flags.set(node, if copies { SERVES | COPIES } else { SERVES });
    }
}
