//! The delivery predictabilities of PRoPHET (Lindgren, Doria and Schelén, 2003).

/// What a meeting adds, as a share of what is missing to 1.
const GAIN: f64 = 0.75;
/// β: how much a peer's own predictabilities count.
const TRANSITIVITY: f64 = 0.25;
/// ln γ, where γ = 0.98 is what is left of a predictability after one unit of time.
const LN_AGEING: f64 = -0.020_202_707_317_519_466;

/// P(a, b) for all pairs. A node's row is aged only when it meets somebody.
#[derive(Clone, Debug)]
pub(super) struct Predictabilities {
    time_unit: f64,
    rows: Vec<Vec<f64>>,
    /// The time at which each row holds.
    aged: Vec<f64>,
}

impl Predictabilities {
    pub(super) fn new(nodes: usize, time_unit: f64) -> Self {
        Self { time_unit, rows: vec![vec![0.0; nodes]; nodes], aged: vec![0.0; nodes] }
    }

    pub(super) fn clear(&mut self) {
        self.rows.iter_mut().for_each(|row| row.fill(0.0));
        self.aged.fill(0.0);
    }

    /// The factor by which a node's row has aged at this time.
    #[inline]
    fn ageing(&self, node: u32, time: f64) -> f64 {
        let elapsed = time - self.aged[node as usize];
        if elapsed > 0.0 { libm::exp(LN_AGEING * elapsed / self.time_unit) } else { 1.0 }
    }

    /// Updates the rows of two nodes that meet. The node of lower index goes first, and the other
    /// then uses that one's new row.
    pub(super) fn meet(&mut self, a: u32, b: u32, now: f64) {
        let [a, b] = [a.min(b), a.max(b)];
        let [left_of_a, left_of_b] = [a, b].map(|node| self.ageing(node, now));
        let [a, b] = [a as usize, b as usize];
        (self.aged[a], self.aged[b]) = (now, now);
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

    /// Prepares the comparison of a holder's predictabilities with a peer's.
    #[inline]
    pub(super) fn advantage(&self, holder: u32, peer: u32) -> Advantage<'_> {
        // From the later of their last meetings on, both rows age alike.
        let time = self.aged[holder as usize].max(self.aged[peer as usize]);
        let row = |node: u32| (&self.rows[node as usize][..], self.ageing(node, time));
        Advantage { holder, own: row(holder), other: row(peer) }
    }
}

/// The rows of a holder and of a peer, each with what ageing has left of it.
pub(super) struct Advantage<'a> {
    holder: u32,
    own: (&'a [f64], f64),
    other: (&'a [f64], f64),
}

impl Advantage<'_> {
    /// The peer's highest predictability for one of these destinations, among those that exceed the
    /// holder's. It is 0 if none does.
    #[inline(always)]
    pub(super) fn of(&self, destinations: &[u32]) -> f64 {
        // Floats that are not negative have the same order as their bits, and comparing the bits
        // needs no branch.
        let mut highest = 0;
        for &to in destinations {
            let own = self.own.0[to as usize] * self.own.1;
            let other = self.other.0[to as usize] * self.other.1;
            highest = highest.max(other.to_bits() * u64::from((other > own) & (to != self.holder)));
        }
        f64::from_bits(highest)
    }
}
