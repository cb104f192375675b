//! The contacts of moving nodes, found one window of time after another.
//!
//! There is no time step: two straight segments are in range between the roots of a quadratic, so no
//! brief contact is missed. The windows only bound how much is generated ahead.

use relaylab_model::contacts::Contact;
use relaylab_model::mobility::Mobility;
use relaylab_model::network::MAGNITUDES;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Pace};

use super::movement::{Segment, Walker};
use crate::stream::Stream;

/// The steps of work for a node's stretch of movement, for comparing two, and for a contact.
const STEPS_PER_STRETCH: usize = 110;
const STEPS_PER_COMPARISON: usize = 3;
const STEPS_PER_CONTACT: usize = 150;

/// The part of one node's segment that lies within the window.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    node: u32,
    segment: Segment,
    /// The corners of a box around it, widened by half the range.
    low: [f64; 2],
    high: [f64; 2],
}

/// Moving nodes, and their contacts in the latest window.
#[derive(Clone, Debug)]
pub(super) struct Encounters {
    mobility: Mobility,
    nodes: u32,
    /// The length of a window.
    window: f64,
    walkers: Vec<Walker>,
    stretches: Vec<Stretch>,
    /// The start and the end of the latest window.
    pub(super) times: [f64; 2],
    /// The contacts of the latest window, cut off at both its ends, in order of start.
    pub(super) contacts: Vec<Contact>,
}

impl Encounters {
    pub(super) fn new(mobility: &Mobility, nodes: u32) -> Result<Self, Halt> {
        let Mobility { side, range, speeds: [slow, fast], .. } = *mobility;
        if ![side, range, slow, fast].iter().all(|value| MAGNITUDES.contains(value)) || slow > fast
        {
            return Err(Unsupported::Contacts.into());
        }
        // In this time a node covers about the distance to its neighbours. Longer windows give
        // boxes that all overlap, and shorter ones are mostly spent sorting.
        let window = side / f64::from(nodes.max(1)).sqrt() / mobility.steady_speed(0.75);
        Ok(Self {
            mobility: *mobility,
            nodes,
            window,
            walkers: Vec::new(),
            stretches: Vec::new(),
            times: [0.0; 2],
            contacts: Vec::new(),
        })
    }

    /// How many nodes there are.
    pub(super) fn count(&self) -> usize {
        self.nodes as usize
    }

    /// Places the nodes anew, at time 0.
    pub(super) fn restart(&mut self, stream: &mut Stream) {
        self.walkers.clear();
        self.walkers.extend((0..self.nodes).map(|_| Walker::steady(&self.mobility, stream)));
        self.times = [0.0; 2];
    }

    /// Moves on by one window, and returns how many of its contacts were up when it began.
    pub(super) fn advance(&mut self, stream: &mut Stream, pace: &mut Pace) -> Result<usize, Halt> {
        self.times = [self.times[1], self.times[1] + self.window];
        self.walk(stream);
        // A stable sort, since ties must fall alike in every release.
        self.stretches.sort_by(|x, y| x.low[0].total_cmp(&y.low[0]));
        self.contacts.clear();
        for (place, one) in self.stretches.iter().enumerate() {
            let mut steps = 1;
            for other in self.stretches[place + 1..].iter().take_while(|s| s.low[0] <= one.high[0])
            {
                steps += 1;
                if (other.low[1] <= one.high[1]) & (one.low[1] <= other.high[1]) {
                    self.contacts.extend(contact(one, other, self.times, self.mobility.range));
                }
            }
            pace.step(STEPS_PER_STRETCH + STEPS_PER_COMPARISON * steps)?;
        }
        pace.step(STEPS_PER_CONTACT * self.contacts.len())?;
        join(&mut self.contacts);
        Ok(self.contacts.partition_point(|contact| contact.start <= self.times[0]))
    }

    /// Moves every node to the end of the window, and collects the stretches that it covers.
    fn walk(&mut self, stream: &mut Stream) {
        let ([from, to], margin) = (self.times, self.mobility.range / 2.0);
        self.stretches.clear();
        for (node, walker) in (0..).zip(&mut self.walkers) {
            loop {
                let segment = walker.segment;
                let (p, q) =
                    (segment.place(segment.start.max(from)), segment.place(segment.end.min(to)));
                let low = [0, 1].map(|axis| p[axis].min(q[axis]) - margin);
                let high = [0, 1].map(|axis| p[axis].max(q[axis]) + margin);
                self.stretches.push(Stretch { node, segment, low, high });
                if segment.end >= to {
                    break;
                }
                walker.advance(&self.mobility, stream);
            }
        }
    }
}

/// The contact of two stretches, if they come within range. It lasts while |offset + drift·t| ≤
/// range.
fn contact(one: &Stretch, other: &Stretch, window: [f64; 2], range: f64) -> Option<Contact> {
    let (p, q) = (&one.segment, &other.segment);
    let (from, to) = (p.start.max(q.start).max(window[0]), p.end.min(q.end).min(window[1]));
    if from >= to || one.node == other.node {
        return None;
    }
    let minus = |u: [f64; 2], v: [f64; 2]| [u[0] - v[0], u[1] - v[1]];
    let dot = |u: [f64; 2], v: [f64; 2]| u[0] * v[0] + u[1] * v[1];
    let (offset, drift) = (minus(p.place(from), q.place(from)), minus(p.velocity, q.velocity));
    let speed_squared = dot(drift, drift);
    let closest = if speed_squared > 0.0 { -dot(offset, drift) / speed_squared } else { 0.0 };
    let miss = [0, 1].map(|axis| offset[axis] + drift[axis] * closest);
    let slack = range * range - dot(miss, miss);
    if slack <= 0.0 {
        return None;
    }
    let half = (slack / speed_squared).sqrt();
    let (start, end) = (from.max(from + closest - half), to.min(from + closest + half));
    let (a, b) = (one.node.min(other.node), one.node.max(other.node));
    (start <= end).then_some(Contact { start, end, a, b })
}

/// Joins the parts of a contact that a turn or a window cut apart, and sorts by start, then pair.
pub(super) fn join(contacts: &mut Vec<Contact>) {
    contacts.sort_by(|x, y| (x.a, x.b).cmp(&(y.a, y.b)).then(x.start.total_cmp(&y.start)));
    contacts.dedup_by(|next, kept| {
        let joins = (next.a, next.b) == (kept.a, kept.b) && next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    contacts.sort_by(|x, y| x.start.total_cmp(&y.start));
}
