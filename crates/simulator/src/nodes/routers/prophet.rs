//! PRoPHET (Lindgren, Doria and Schelén, 2003), which copies to a peer that is likelier to deliver.

use relaylab_model::Halt;
use relaylab_model::contacts::{Clock, Contact};

use crate::nodes::router::{Habits, Offer, Router, Setting, Start, Verdict};

/// What a meeting adds, as a share of what is missing to 1.
const GAIN: f64 = 0.75;
/// β: how much a peer's own predictabilities count.
const TRANSITIVITY: f64 = 0.25;
/// ln γ, where γ = 0.98 is what is left of a predictability after one unit of time.
const LN_AGEING: f64 = -0.020_202_707_317_519_466;

/// The predictabilities P(a, b) of all pairs. A node's row is aged only when it meets somebody.
pub(super) struct Prophet {
    time_unit: f64,
    clock: Clock,
    /// For how long before the start the nodes have been learning, and since when that is.
    history: f64,
    learns_since: f64,
    rows: Vec<Vec<f64>>,
    /// The time at which each row holds.
    aged: Vec<f64>,
    /// The holder and the relay that were last compared, and what ageing has left of their rows.
    compared: Option<([u32; 2], [f64; 2])>,
}

impl Prophet {
    pub(super) fn new(time_unit: f64, setting: &Setting) -> Self {
        let nodes = setting.nodes();
        Self {
            time_unit,
            clock: setting.clock,
            history: setting.replay.and_then(|replay| replay.history).unwrap_or(f64::INFINITY),
            learns_since: 0.0,
            rows: vec![vec![0.0; nodes]; nodes],
            aged: vec![0.0; nodes],
            compared: None,
        }
    }

    /// The factor by which a node's row has aged at this time.
    #[inline]
    fn ageing(&self, node: u32, time: f64) -> f64 {
        let elapsed = time - self.aged[node as usize];
        if elapsed > 0.0 { libm::exp(LN_AGEING * elapsed / self.time_unit) } else { 1.0 }
    }

    /// What is left of two rows at the later of their last meetings. From then on both age alike.
    #[inline]
    fn left_of(&mut self, pair: [u32; 2]) -> [f64; 2] {
        if let Some((_, left)) = self.compared.filter(|compared| compared.0 == pair) {
            return left;
        }
        let time = self.aged[pair[0] as usize].max(self.aged[pair[1] as usize]);
        self.compared.insert((pair, pair.map(|node| self.ageing(node, time)))).1
    }
}

impl Router for Prophet {
    type Header = ();

    const RANKS: bool = true;

    fn habits(&self) -> Habits {
        Habits {
            learns: true,
            history: Some(self.history),
            reconsiders: true,
            // Sooner or later each relay meets a destination, and a holder soon after.
            final_copies: Some(u64::MAX),
            steps_per_contact: 30 + self.rows.len(),
            steps_per_offer: 10,
            ..Habits::default()
        }
    }

    fn begin(&mut self, start: Start) {
        self.rows.iter_mut().for_each(|row| row.fill(0.0));
        self.aged.fill(0.0);
        (self.learns_since, self.compared) = (self.clock.between(self.history, start.origin), None);
    }

    /// The node of lower index learns first, and the other then uses that one's new row.
    fn on_contact(&mut self, Contact { start, a, b, .. }: Contact) {
        let ([a, b], now) = ([a.min(b), a.max(b)], start.max(self.learns_since));
        let [left_of_a, left_of_b] = [a, b].map(|node| self.ageing(node, now));
        let [a, b] = [a as usize, b as usize];
        (self.aged[a], self.aged[b], self.compared) = (now, now, None);
        let Ok([of_a, of_b]) = self.rows.get_disjoint_mut([a, b]) else { return };
        let [a_to_b, b_to_a] =
            [of_a[b] * left_of_a, of_b[a] * left_of_b].map(|old| old + (1.0 - old) * GAIN);
        let [through_b, through_a] = [a_to_b, b_to_a].map(|direct| direct * TRANSITIVITY);
        for (a_to_c, b_to_c) in of_a.iter_mut().zip(of_b.iter_mut()) {
            let (old_of_a, old_of_b) = (*a_to_c * left_of_a, *b_to_c * left_of_b);
            *a_to_c = old_of_a + (1.0 - old_of_a) * through_b * old_of_b;
            *b_to_c = old_of_b + (1.0 - old_of_b) * through_a * *a_to_c;
        }
        (of_a[a], of_a[b], of_b[a], of_b[b]) = (0.0, a_to_b, b_to_a, 0.0);
    }

    /// The priority is the relay's highest predictability for one of the destinations, among those
    /// that exceed the holder's.
    #[inline(always)]
    fn weigh(&mut self, offer: &Offer<()>) -> Result<Verdict, Halt> {
        let &Offer { holder, relay, .. } = offer;
        let [left_of_own, left_of_other] = self.left_of([holder, relay]);
        let (own, other) = (&self.rows[holder as usize], &self.rows[relay as usize]);
        let mut priority = 0.0f64;
        for &to in offer.packet.destinations {
            let (own, other) = (own[to as usize] * left_of_own, other[to as usize] * left_of_other);
            if other > own && to != holder {
                priority = priority.max(other);
            }
        }
        Ok(if priority > 0.0 { Verdict::Copy { priority } } else { Verdict::copy_if(false) })
    }
}
