//! The policies as the plain simulator runs them, with nothing remembered between two questions.

use relaylab_model::contacts::Contact;
use relaylab_model::expression::{
    Conduct, Expression, Fact, Formula, Index, Input, Locals, Program, Side, View, When,
};
use relaylab_model::{PolicyKind, Rule, State};

use super::{Held, Plain, TICK};

impl<'a> Plain<'a> {
    fn predictability(&self, node: usize, to: usize) -> f64 {
        let (Rule::Protocol(PolicyKind::Prophet, time_unit), node) = (self.rule, &self.nodes[node])
        else {
            return 0.0;
        };
        node.predictabilities[to] * 0.98f64.powf((self.now - node.last_meeting) / time_unit)
    }

    pub(super) fn predict(&mut self, a: usize, b: usize) {
        for (own, peer) in [(a, b), (b, a)] {
            let mut row: Vec<_> =
                (0..self.nodes.len()).map(|to| self.predictability(own, to)).collect();
            row[peer] += (1.0 - row[peer]) * 0.75;
            for to in (0..row.len()).filter(|&to| to != own && to != peer) {
                row[to] += (1.0 - row[to]) * row[peer] * self.predictability(peer, to) * 0.25;
            }
            (self.nodes[own].predictabilities, self.nodes[own].last_meeting) = (row, self.now);
        }
    }

    fn program(&self) -> Option<&'a Program> {
        if let Rule::Custom(program) = self.rule { Some(program) } else { None }
    }

    pub(super) fn conduct(&self) -> Conduct {
        self.program().map(|program| program.conduct().clone()).unwrap_or_default()
    }

    /// The value of an expression that is about no packet.
    fn value(&self, part: &Expression, inputs: impl Fn(Input) -> f64) -> f64 {
        let (state, when, inputs) = (State { m: 0, n: 0 }, When::default(), |it, _| inputs(it));
        self.program().unwrap().value(part, &View { state, when, locals: &[0.0; 6], inputs })
    }

    /// Sets all memories to their first values at time 0, and lets them decay at each later tick. A
    /// single number is kept as the entry for node 0.
    pub(super) fn age_memories(&mut self) {
        for (place, memory) in self.conduct().node_memory.iter().enumerate() {
            let constant = |formula: &Formula| self.value(&formula.expression, |_| f64::NAN);
            let initial = vec![constant(&memory.initial); self.nodes.len()];
            let left = memory.half_life.as_ref().map_or(1.0, |it| 0.5f64.powf(TICK / constant(it)));
            for node in &mut self.nodes {
                match node.memories.get_mut(place) {
                    Some(entries) => entries.iter_mut().for_each(|entry| *entry *= left),
                    None => node.memories.push(initial.clone()),
                }
            }
        }
    }

    pub(super) fn remember(&mut self, a: usize, b: usize) {
        let before = [a, b].map(|node| self.nodes[node].memories.clone());
        for (node, peer, of_peer) in [(a, b, &before[1]), (b, a, &before[0])] {
            for assignment in self.conduct().on_contact {
                let Input::Memory(_, target, index) = assignment.target else { unreachable!() };
                let entries = match index {
                    None => vec![0],
                    Some(Index::Third) => {
                        Vec::from_iter((0..self.nodes.len()).filter(|it| ![a, b].contains(it)))
                    }
                    Some(_) => vec![peer],
                };
                for entry in entries {
                    let value = self.value(&assignment.value.expression, |input| {
                        let Input::Memory(side, place, index) = input else { return self.now };
                        let (memories, other_end) = if side == Side::Own {
                            (&self.nodes[node].memories, peer)
                        } else {
                            (of_peer, node)
                        };
                        memories[usize::from(place)][index
                            .map_or(0, |it| if it == Index::Third { entry } else { other_end })]
                    });
                    self.nodes[node].memories[usize::from(target)][entry] = value;
                }
            }
        }
    }

    pub(super) fn state(&self, packet: usize) -> (State, u64) {
        let destinations = self.destinations(packet);
        let relays = (0..self.nodes.len() as u32).filter(|node| !destinations.contains(node));
        let begun = self.transfers.iter().filter(|it| it.copy.packet == packet);
        let under_way = begun.filter(|it| !destinations.contains(&it.to)).count() as u64;
        let n = relays.filter(|&node| self.holds(node, packet)).count() as u64 + under_way;
        (State { m: self.sample.packets[packet].served, n }, under_way)
    }

    /// What the two nodes have counted of the contacts that began before a time.
    fn locals(&self, held: &Held, [from, to]: [u32; 2], start: f64) -> Locals {
        let (birth, destinations) =
            (self.packet(held.packet).birth, self.destinations(held.packet));
        let met = |node: u32| {
            let earlier = self
                .contacts
                .iter()
                .filter(|it| start >= birth && it.start < start && it.end >= birth);
            Vec::from_iter(
                earlier.filter(|it| it.a == node || it.b == node).map(|it| it.a + it.b - node),
            )
        };
        let known = |node| destinations.iter().filter(|it| met(node).contains(it)).count();
        let counts = [met(from).len(), met(to).len(), known(from), known(to)].map(|it| it as f64);
        [held.hops.into(), held.copies.into(), counts[0], counts[1], counts[2], counts[3]]
    }

    /// What a user's rule sees of the copies at two nodes, so long ago.
    fn view<'v>(
        &'v self,
        copies: [&'v Held; 2],
        nodes: [u32; 2],
        (locals, ago): (&'v Locals, f64),
    ) -> View<'v, impl Fn(Input, When) -> f64> {
        let (own, packet) = (copies[0], self.packet(copies[0].packet));
        let inputs = move |input, when: When| match input {
            Input::Header(side, place) => copies[side as usize].header[usize::from(place)],
            Input::Memory(side, place, index) => {
                let node = nodes[side as usize];
                let entries = &self.nodes[node as usize].memories[usize::from(place)];
                let others = self.destinations(own.packet).iter().filter(|&&it| it != node);
                let most = others.map(|&it| entries[it as usize]).reduce(f64::max);
                index.map_or(entries[0], |_| most.unwrap_or(entries[node as usize]))
            }
            Input::Fact(Fact::Now) => when.now,
            Input::Fact(Fact::Held) => when.now - own.received,
            Input::Fact(Fact::HolderDeliveries) => own.deliveries.into(),
            Input::Fact(Fact::Battery(_)) => 1.0,
            Input::Fact(Fact::Class(_) | Fact::DestinationClass) => 0.0,
            Input::Fact(Fact::Size) => packet.size,
            Input::Fact(Fact::Buffer(side)) => {
                let node = nodes[side as usize] as usize;
                let sizes =
                    self.nodes[node].buffer.iter().map(|held| self.packet(held.packet).size);
                sizes.sum::<f64>() / self.conditions.nodes[node].buffer
            }
        };
        let when = When { age: self.now - packet.birth - ago, now: self.now - ago };
        View { state: self.state(own.packet).0, when, locals, inputs }
    }

    /// What a formula yields for the copies at two nodes, whose contact began at this time.
    pub(super) fn formula(
        &self,
        formula: Option<&Formula>,
        copies: [&Held; 2],
        nodes: [u32; 2],
        start: f64,
    ) -> f64 {
        formula.map_or(0.0, |formula| {
            let locals = self.locals(copies[0], nodes, start);
            self.program()
                .unwrap()
                .value(&formula.expression, &self.view(copies, nodes, (&locals, 0.0)))
        })
    }

    /// The priority of a copy to a relay, if the policy makes it.
    pub(super) fn eagerness(
        &self,
        held: &Held,
        pair @ [from, to]: [u32; 2],
        link: &Contact,
        ago: f64,
    ) -> Option<f64> {
        let (packet, birth) = (held.packet, self.packet(held.packet).birth);
        let (destinations, (state, under_way)) = (self.destinations(packet), self.state(packet));
        let is_allowed = match destinations.contains(&from) {
            true => self.conduct().destinations_copy(),
            false => self.network.relaying.relays_forward() || held.hops == 0,
        };
        let copies = match self.rule {
            _ if !is_allowed => false,
            Rule::Threshold(planned) => state.m < planned.needed() && planned.worth_copying(state),
            Rule::Until(stop) => self.now - birth <= *stop,
            Rule::Limit(most) => self.sample.packets[packet].relay_copies + under_way < *most,
            Rule::Protocol(PolicyKind::Spray, _) => held.tokens > 0,
            Rule::Custom(program) => {
                let locals = self.locals(held, pair, link.start);
                program.chance_in(&self.view([held; 2], pair, (&locals, ago))) == 1.0
            }
            Rule::Protocol(..) => {
                let both = |&at: &u32| {
                    [from, to].map(|node| self.predictability(node as usize, at as usize))
                };
                let others = destinations.iter().filter(|&&at| at != from).map(both);
                return others
                    .filter(|[own, peer]| peer > own)
                    .map(|both| both[1])
                    .reduce(f64::max);
            }
            Rule::Adaptive { .. } | Rule::ByClass(_) => unreachable!(),
        };
        copies.then(|| self.rank(held, pair, link))
    }

    pub(super) fn rank(&self, held: &Held, pair: [u32; 2], link: &Contact) -> f64 {
        self.formula(self.conduct().send_first.as_ref(), [held; 2], pair, link.start)
    }
}
