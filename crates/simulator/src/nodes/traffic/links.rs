//! The links that are up, and how far each has been searched.

use relaylab_model::contacts::Contact;

/// How far a sender's buffer has been searched without finding anything for a peer. Each field is a
/// place in that buffer, or [`Self::UNSEARCHED`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Searched {
    pub(super) for_deliveries: usize,
    pub(super) for_copies: usize,
}

impl Searched {
    pub(super) const UNSEARCHED: usize = 0;
}

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub(super) start: f64,
    pub(super) end: f64,
    /// For the node of lower index as the sender, and for the other.
    searched: [Searched; 2],
}

/// A link as one of its nodes sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub(super) peer: u32,
    pub(super) link: u32,
}

/// One direction of a link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Direction {
    pub(super) link: u32,
    pub(super) from: u32,
    pub(super) to: u32,
}

/// All links. One that is down stays here until one of its nodes next meets somebody.
#[derive(Clone, Debug)]
pub(super) struct Links {
    /// For each node, in the order in which they came up.
    neighbours: Vec<Vec<Neighbour>>,
    links: Vec<Link>,
    /// The places in `links` that can be used again.
    vacant: Vec<u32>,
}

impl Links {
    pub(super) fn new(nodes: usize) -> Self {
        Self { neighbours: vec![Vec::new(); nodes], links: Vec::new(), vacant: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        self.neighbours.iter_mut().for_each(Vec::clear);
        self.links.clear();
        self.vacant.clear();
    }

    /// Brings a link up, and says whether it is new. If it is still up, it only lasts longer.
    pub(super) fn connect(&mut self, Contact { start, end, a, b }: Contact) -> bool {
        self.forget(a, start);
        self.forget(b, start);
        if let Some(known) = self.neighbours[a as usize].iter().find(|known| known.peer == b) {
            let link = &mut self.links[known.link as usize];
            link.end = link.end.max(end);
            return false;
        }
        let new = Link { start, end, searched: Default::default() };
        let link = self.vacant.pop().unwrap_or(self.links.len() as u32);
        match self.links.get_mut(link as usize) {
            Some(vacant) => *vacant = new,
            None => self.links.push(new),
        }
        self.neighbours[a as usize].push(Neighbour { peer: b, link });
        self.neighbours[b as usize].push(Neighbour { peer: a, link });
        true
    }

    fn forget(&mut self, node: u32, now: f64) {
        for place in (0..self.of(node).len()).rev() {
            let Neighbour { peer, link } = self.of(node)[place];
            if self.get(link).end < now {
                self.neighbours[node as usize].remove(place);
                self.neighbours[peer as usize].retain(|known| known.link != link);
                self.vacant.push(link);
            }
        }
    }

    /// A node's links, some of which may be down.
    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Neighbour] {
        &self.neighbours[node as usize]
    }

    #[inline]
    pub(super) fn get(&self, link: u32) -> &Link {
        &self.links[link as usize]
    }

    #[inline]
    pub(super) fn searched(&mut self, link: u32, from: u32, to: u32) -> &mut Searched {
        &mut self.links[link as usize].searched[usize::from(from > to)]
    }

    /// Calls `revise` for each of a node's peers, with the search for what the node sends to that
    /// peer and the search for what it receives from it.
    #[inline]
    pub(super) fn revise(&mut self, node: u32, mut revise: impl FnMut(u32, [&mut Searched; 2])) {
        for &Neighbour { peer, link } in &self.neighbours[node as usize] {
            let [lower, higher] = &mut self.links[link as usize].searched;
            revise(peer, if node < peer { [lower, higher] } else { [higher, lower] });
        }
    }
}
