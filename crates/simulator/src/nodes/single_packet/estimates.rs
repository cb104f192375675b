//! `adaptive`: each holder estimates λ, and stops at the τ* of its estimate.
//!
//! A node knows its own count of meetings and how long it has been counting. The packet carries its
//! age, the network's counts, a mark once its timer has run out, and a table of counts. A
//! holder notes the count of each node that it meets, and two holders merge their tables. The true
//! λ only sets how long the history is.

use std::cmp::Ordering;

use relaylab_model::Network;
use relaylab_model::rule::TimerCurve;

/// The most rows in a table, which are those of the lowest ids. A header has a bounded size, and by
/// this many rows the estimate is good to about a tenth.
const ROWS: usize = 64;

/// Half a meeting is added to every count, which gives the mean under Jeffreys' prior. Without it,
/// a holder that has met nobody yet would estimate a rate of 0, and so copy however fast the
/// network is.
const PRIOR: f64 = 0.5;

/// What a node had counted when it was last heard of.
#[derive(Clone, Copy, Debug)]
struct Row {
    node: u32,
    meetings: u64,
    time: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Timer {
    #[default]
    NoPacket,
    /// The holder copies.
    Running,
    /// The time is past the τ* of the estimate, but more counts may lower that estimate.
    Paused,
    /// Stopped for good.
    Expired,
}

impl Timer {
    fn is_live(self) -> bool {
        matches!(self, Self::Running | Self::Paused)
    }
}

#[derive(Clone, Debug, Default)]
struct Node {
    meetings: u64,
    timer: Timer,
    /// In order of id.
    table: Vec<Row>,
}

/// What every node knows.
#[derive(Clone, Debug)]
pub(super) struct Estimates {
    timers: TimerCurve,
    history: f64,
    /// How long the nodes had been counting at time 0.
    counted: f64,
    nodes: Vec<Node>,
    /// The timers that are running or paused.
    live: usize,
    merged: Vec<Row>,
}

impl Estimates {
    pub(super) fn new(network: &Network, meetings: f64, timers: TimerCurve) -> Self {
        let history = meetings / (network.meeting_rate * (network.nodes() - 1) as f64);
        let nodes = vec![Node::default(); network.nodes() as usize];
        Self { timers, history, counted: 0.0, nodes, live: 0, merged: Vec::new() }
    }

    /// Forgets the last replicate. `available` is the length of the history that the contacts can
    /// offer. It returns the length that the caller must then pass through [`Self::count`].
    pub(super) fn reset(&mut self, available: f64) -> f64 {
        for node in &mut self.nodes {
            (node.meetings, node.timer) = (0, Timer::NoPacket);
            node.table.clear();
        }
        (self.live, self.counted) = (0, self.history.min(available));
        self.counted
    }

    /// Counts a meeting at both nodes.
    pub(super) fn count(&mut self, a: u32, b: u32) {
        self.nodes[a as usize].meetings += 1;
        self.nodes[b as usize].meetings += 1;
    }

    /// Gives a source the packet, and says whether its timer runs.
    pub(super) fn originate(&mut self, source: u32) -> bool {
        self.start_timer(source, 0.0)
    }

    /// A meeting after time 0. It is counted only after the holders have looked at their timers:
    /// a count that is read just when it rises overstates the rate.
    pub(super) fn meet(&mut self, a: u32, b: u32, time: f64) {
        if [a, b].iter().any(|&node| self.nodes[node as usize].timer.is_live()) {
            self.merge(a, b, time);
        }
        self.review(a, time);
        self.review(b, time);
        self.count(a, b);
    }

    /// Passes the packet on, and says whether the new holder's timer runs.
    pub(super) fn hand_over(&mut self, from: u32, to: u32, time: f64) -> bool {
        // Every holder has had the meeting that brought the packet, so it says nothing about λ.
        let receiver = &mut self.nodes[to as usize];
        receiver.meetings = receiver.meetings.saturating_sub(1);
        if !self.nodes[from as usize].timer.is_live() {
            self.nodes[to as usize].timer = Timer::Expired;
            return false;
        }
        self.nodes[to as usize].timer = Timer::Running;
        self.merge(from, to, time);
        self.start_timer(to, time)
    }

    pub(super) fn is_running(&self, node: u32) -> bool {
        self.nodes[node as usize].timer == Timer::Running
    }

    pub(super) fn any_live(&self) -> bool {
        self.live > 0
    }

    fn start_timer(&mut self, node: u32, time: f64) -> bool {
        self.nodes[node as usize].timer = Timer::Running;
        self.live += 1;
        self.review(node, time);
        self.is_running(node)
    }

    /// Sets a holder's timer by its estimate: the meetings that it knows of, over the time for
    /// which their pairs were watched. An early meeting makes that far too high, so the timer
    /// expires only when a count two standard errors lower, (√count − 1)², says so too.
    fn review(&mut self, id: u32, time: f64) {
        let peers = (self.nodes.len() - 1) as f64;
        let node = &mut self.nodes[id as usize];
        if !node.timer.is_live() {
            return;
        }
        let (mut meetings, mut watched) = (node.meetings, self.counted + time);
        for row in node.table.iter().filter(|row| row.node != id) {
            meetings += row.meetings;
            watched += self.counted + row.time;
        }
        let is_past = |count: f64| {
            time > self.timers.stop_time(if watched > 0.0 {
                count / (peers * watched)
            } else {
                0.0
            })
        };
        let lowered = ((meetings as f64).sqrt() - 1.0).max(0.0);
        node.timer = if !is_past(meetings as f64 + PRIOR) {
            Timer::Running
        } else if !is_past(lowered * lowered) {
            Timer::Paused
        } else {
            self.live -= 1;
            Timer::Expired
        };
    }

    /// Merges the tables of two nodes that meet, keeping the later row for each node that either
    /// has heard of. Only a node that holds the packet keeps the result.
    fn merge(&mut self, a: u32, b: u32, time: f64) {
        for id in [a, b] {
            let Node { meetings, ref mut table, .. } = self.nodes[id as usize];
            let own = Row { node: id, meetings, time };
            match table.binary_search_by_key(&id, |row| row.node) {
                Ok(place) => table[place] = own,
                Err(place) => table.insert(place, own),
            }
        }
        let [mut left, mut right] = [a, b].map(|id| self.nodes[id as usize].table.as_slice());
        self.merged.clear();
        while let ([x, after_x @ ..], [y, after_y @ ..]) = (left, right) {
            let row;
            (row, left, right) = match x.node.cmp(&y.node) {
                Ordering::Less => (x, after_x, right),
                Ordering::Greater => (y, left, after_y),
                Ordering::Equal => (if x.time >= y.time { x } else { y }, after_x, after_y),
            };
            self.merged.push(*row);
        }
        self.merged.extend(left.iter().chain(right));
        self.merged.truncate(ROWS);
        for id in [a, b] {
            let node = &mut self.nodes[id as usize];
            node.table.clear();
            if node.timer != Timer::NoPacket {
                node.table.extend(&self.merged);
            }
        }
    }
}
