//! Who holds the packet, and how it crosses the links that are up.

use relaylab_model::contacts::{Clock, Contact};
use relaylab_model::{Halt, Network, Pace, State};

use super::flags::{COPIES, EMPTY_RELAY, Flags, SERVES};
use crate::nodes::router::{
    Census, Habits, Offer, PacketState, Router, Sending, Setting, Start, Verdict,
};
use crate::nodes::sources::ContactSource;
use crate::nodes::workload::PacketId;
use crate::sample::Sample;
use crate::stream::Stream;

/// The steps of work for starting a replicate, for one look over the links, and for each of those.
const STEPS_FOR_START: usize = 250;
const STEPS_FOR_LOOK: usize = 15;
const STEPS_PER_LINK: usize = 2;

/// The next moment at which the router would make a copy that it has refused.
#[derive(Clone, Copy)]
pub(super) struct Alarm {
    pub(super) age: f64,
    /// The same on the clock of the contacts.
    pub(super) time: f64,
}

/// A copy that could be made. The least goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hop {
    relay: u32,
    holder: u32,
    /// Its place among the links that are up.
    link: usize,
}

/// The state of one replicate.
pub(super) struct Packet<R: Router> {
    router: R,
    pub(super) habits: Habits,
    network: Network,
    pub(super) clock: Clock,
    /// The deadline. Without one it is negative, so that no destination counts as served in time.
    deadline: f64,
    /// The copies in the end, if they are known without playing them.
    final_copies: Option<u64>,
    birth: f64,
    destinations: Vec<u32>,
    flags: Flags,
    /// That of each node which holds the packet.
    headers: Vec<R::Header>,
    /// [`SERVES`], and [`COPIES`] until the router has stopped for good.
    offers: u8,
    pub(super) alarm: Option<Alarm>,
    /// Whether a refusal stands until the next transfer, and the router need not hear of more.
    keeps_refusals: bool,
    /// Whether such a refusal stands on every link that is up.
    is_refusing: bool,
    state: State,
    delay: Option<f64>,
    served: u64,
    last_copy: f64,
}

impl<R: Router> Packet<R> {
    pub(super) fn new(router: R, setting: &Setting) -> Self {
        let (scenario, habits) = (setting.scenario, router.habits());
        // With classes it matters to which of them each copy goes.
        let is_settled = setting.is_endless() && scenario.classes().is_none();
        let final_copies = habits.final_copies.filter(|_| is_settled);
        Self {
            router,
            habits,
            network: scenario.network,
            clock: setting.clock,
            deadline: scenario.deadline.unwrap_or(-1.0),
            final_copies: final_copies.map(|copies| copies.min(scenario.network.empty_relays())),
            birth: 0.0,
            destinations: Vec::new(),
            flags: Flags::new(setting.nodes()),
            headers: vec![R::Header::default(); setting.nodes()],
            offers: 0,
            alarm: None,
            keeps_refusals: !habits.learns && !habits.watches_time && !setting.is_endless(),
            is_refusing: false,
            state: scenario.network.start(),
            delay: None,
            served: 0,
            last_copy: 0.0,
        }
    }

    pub(super) fn is_held_by(&self, node: u32) -> bool {
        self.flags.of(node) & SERVES != 0
    }

    /// Starts a replicate, whose contacts have taken their draws from the stream.
    pub(super) fn begin(
        &mut self,
        source: &mut impl ContactSource,
        stream: &mut Stream,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let (origin, [past, _]) = (source.origin(), source.extent());
        self.destinations.clone_from(&source.roles().destinations);
        let destinations = &self.destinations;
        self.router.begin(Start { origin, past, packets: 1, destinations, stream });
        if self.habits.recalls > 0.0 {
            source.recall(
                self.habits.recalls.min(past),
                |a, b| self.router.on_recall([a, b]),
                pace,
            )?;
        }
        self.flags.reset(&self.destinations);
        for (rank, &node) in (0..).zip(&source.roles().sources) {
            let header = self.router.on_birth(node, rank);
            self.hold(node, header, true);
        }
        (self.birth, self.state, self.delay, self.served) = (origin, self.network.start(), None, 0);
        (self.offers, self.alarm, self.last_copy) = (SERVES | COPIES, None, 0.0);
        self.is_refusing = false;
        self.review(0.0);
        let roles = self.destinations.len() + source.roles().sources.len();
        pace.step(STEPS_FOR_START + 3 * roles + self.headers.len() / 16)
    }

    /// Whether the packet might cross this link now.
    #[inline]
    pub(super) fn may_cross(&self, link: &Contact) -> bool {
        self.crossing(link) != 0
    }

    /// Whether a link that comes up may lead to a transfer. If the router has refused all the others,
    /// it is asked about this one alone.
    #[inline]
    pub(super) fn heeds(&mut self, link: Contact, age: f64, pace: &mut Pace) -> Result<bool, Halt> {
        match self.hop(&[link], 0) {
            Some((COPIES, hop)) if self.is_refusing => self.accepts(&link, hop, age, pace),
            crossing => Ok(crossing.is_some()),
        }
    }

    /// [`SERVES`] or [`COPIES`], for what one end offers and the other wants; else 0.
    #[inline]
    fn crossing(&self, link: &Contact) -> u8 {
        self.flags.crossing([link.a, link.b]) & self.offers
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

    /// Whether the router must be shown every contact, through [`Self::learn`].
    #[inline]
    pub(super) fn is_learning(&self) -> bool {
        self.habits.learns && self.is_copying()
    }

    #[inline]
    pub(super) fn learn(&mut self, contact: Contact, pace: &mut Pace) -> Result<(), Halt> {
        self.router.on_contact(contact);
        pace.step(self.habits.steps_per_contact)
    }

    /// Shows the router what it wants to know of the contacts that began by the start.
    pub(super) fn learn_history(&mut self, begun: &[Contact], pace: &mut Pace) -> Result<(), Halt> {
        let Some(history) = self.habits.history.filter(|_| self.is_learning()) else {
            return Ok(());
        };
        let since = self.clock.between(history, self.birth);
        begun.iter().filter(|it| it.end >= since).try_for_each(|&it| self.learn(it, pace))
    }

    /// The last age at which a contact could still change the sample.
    #[inline]
    pub(super) fn matters_until(&self) -> f64 {
        if self.delay.is_none() {
            return f64::INFINITY;
        }
        let is_open = self.is_copying() && self.final_copies.is_none();
        let copying = if is_open { self.habits.last_age } else { -1.0 };
        if self.state.m < self.network.destinations { copying.max(self.deadline) } else { copying }
    }

    /// Passes the packet over links that are all up at this age, as far as it goes: destinations
    /// first, then the relay of lowest id, from its holder of lowest id, and so on.
    pub(super) fn cross(
        &mut self,
        links: &[Contact],
        age: f64,
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        loop {
            pace.step(STEPS_FOR_LOOK + STEPS_PER_LINK * links.len())?;
            let (before, mut lowest) = (self.state.m, None);
            for link in 0..links.len() {
                match self.hop(links, link) {
                    Some((SERVES, hop)) => self.send(hop, true, age),
                    Some((_, hop)) if lowest.is_none_or(|lowest| hop < lowest) => {
                        lowest = Some(hop)
                    }
                    Some(_) | None => {}
                }
            }
            if self.state.m > before {
                continue;
            }
            self.alarm = None;
            self.review(age);
            let Some(lowest) = lowest.filter(|_| self.is_copying()) else { return Ok(()) };
            let Some(hop) = self.lowest_accepted(links, lowest, age, pace)? else {
                return self.note_refusal(links, age);
            };
            self.send(hop, false, age);
        }
    }

    /// What could cross a link, and which way.
    #[inline]
    fn hop(&self, links: &[Contact], link: usize) -> Option<(u8, Hop)> {
        let contact @ &Contact { a, b, .. } = &links[link];
        let crossing = Some(self.crossing(contact)).filter(|&crossing| crossing != 0)?;
        let [holder, relay] = if self.is_held_by(a) { [a, b] } else { [b, a] };
        Some((crossing, Hop { relay, holder, link }))
    }

    #[inline]
    fn lowest_accepted(
        &mut self,
        links: &[Contact],
        lowest: Hop,
        age: f64,
        pace: &mut Pace,
    ) -> Result<Option<Hop>, Halt> {
        if self.accepts(&links[lowest.link], lowest, age, pace)? {
            return Ok(Some(lowest));
        }
        let mut chosen = None;
        for link in (0..links.len()).filter(|&link| link != lowest.link) {
            if let Some((_, hop)) = self.hop(links, link)
                && chosen.is_none_or(|chosen| hop < chosen)
                && self.accepts(&links[link], hop, age, pace)?
            {
                chosen = Some(hop);
            }
        }
        Ok(chosen)
    }

    /// Asks the router about a copy, and sets the alarm if it would make that one later.
    #[inline]
    fn accepts(
        &mut self,
        link: &Contact,
        hop: Hop,
        age: f64,
        pace: &mut Pace,
    ) -> Result<bool, Halt> {
        pace.step(self.habits.steps_per_offer)?;
        let offer = Offer {
            packet: view(self.birth, &self.destinations, self.state, &self.network, age),
            header: self.headers[hop.holder as usize],
            holder: hop.holder,
            relay: hop.relay,
            link_start: link.start,
            last_age: self.clock.between(self.birth, link.end),
        };
        let Verdict::Refuse { until } = self.router.weigh(&offer)? else { return Ok(true) };
        if let Some(age) = until.filter(|&age| self.alarm.is_none_or(|alarm| age < alarm.age)) {
            let time = self.clock.rounded(self.birth + age).min(link.end);
            self.alarm = Some(Alarm { age, time });
        }
        Ok(false)
    }

    fn note_refusal(&mut self, links: &[Contact], age: f64) -> Result<(), Halt> {
        self.is_refusing = self.keeps_refusals;
        let Self { flags, headers, .. } = self;
        let census = Census {
            links,
            giver: &|node| (flags.of(node) & COPIES != 0).then(|| headers[node as usize]),
            is_taker: &|node| flags.of(node) == EMPTY_RELAY,
        };
        let packet = view(self.birth, &self.destinations, self.state, &self.network, age);
        if self.router.has_given_up(&packet, &census)? {
            self.offers = SERVES;
        }
        Ok(())
    }

    /// Checks whether the router has stopped for good. If so, links to relays are no longer looked at.
    #[inline]
    fn review(&mut self, age: f64) {
        let packet = view(self.birth, &self.destinations, self.state, &self.network, age);
        if self.is_copying()
            && (self.state.n == self.network.relays || self.router.has_stopped(&packet))
        {
            self.offers = SERVES;
        }
    }

    fn send(&mut self, Hop { relay: receiver, holder, .. }: Hop, is_delivery: bool, age: f64) {
        self.is_refusing = false;
        let mut kept = self.headers[holder as usize];
        let sent = self.router.on_send(Sending { holder, receiver, is_delivery, age }, &mut kept);
        self.hold(holder, kept, self.flags.of(holder) & COPIES != 0);
        self.hold(receiver, sent, is_delivery || self.network.relaying.relays_forward());
        if is_delivery {
            self.state.m += 1;
            self.served += u64::from(age <= self.deadline);
            if self.state.m == self.network.needed() {
                self.delay = Some(age);
            }
        } else {
            (self.state.n, self.last_copy) = (self.state.n + 1, age);
        }
    }

    /// Gives a node a header. `is_allowed` says whether the kind of relaying lets it copy.
    #[inline]
    fn hold(&mut self, node: u32, header: R::Header, is_allowed: bool) {
        self.headers[node as usize] = header;
        let copies = is_allowed && self.router.may_copy(&header);
        self.flags.set(node, if copies { SERVES | COPIES } else { SERVES });
    }

    /// The outcome, once the contacts have been played.
    pub(super) fn sample(&self, horizon: f64) -> Sample {
        Sample {
            delay: self.delay.unwrap_or(horizon),
            relay_copies: self.final_copies.unwrap_or(self.state.n - self.network.sources),
            served: self.served,
            missed: self.delay.is_none(),
            last_copy: self.last_copy,
        }
    }
}

/// The packet as a router sees it.
#[inline]
fn view<'a>(
    birth: f64,
    destinations: &'a [u32],
    state: State,
    network: &Network,
    age: f64,
) -> PacketState<'a> {
    let made = state.n - network.sources;
    PacketState { id: PacketId::FIRST, birth, age, destinations, state, made, under_way: 0 }
}
