//! The Bellman equation of a network with classes, by backward induction.
//!
//! With V the cost to go, r the rate at which a group gains a holder and V⁺ the cost to go after
//! that, V is the least of [1 + Σ r·V⁺ + Σ r·(γ + V⁺)] / (Σ r + Σ r). The first sums are over the
//! groups of destinations, and the second over a set of groups of relays. The best set holds just
//! those with γ + V⁺ < V.

use relaylab_model::classes::{ClassNetwork, ClassSet, Decisions};
use relaylab_model::{Halt, Pace, Watch};

use super::lattice::{Lattice, Rate, Row};

/// A copy must save this share of the cost to go, so that rounding decides no tie.
const TIE: f64 = 1e-12;

/// The jump by which a group gains a holder, from the states of one row.
#[derive(Clone, Copy)]
struct Move {
    class: usize,
    rate: Rate,
    /// The index in the slice of the state that this move leads to from place 0.
    after: usize,
}

/// The classes that the policy of least cost copies to, in each state.
pub fn optimum(network: &ClassNetwork, watch: Watch) -> Result<Decisions, Halt> {
    let lattice = Lattice::new(network)?;
    let price = network.totals().copy_cost * network.totals().meeting_rate;
    // One slice holds the states that share the first group's count. Until a state is overwritten,
    // it holds the value of the one with that count raised. States past the target stay 0.
    let slice_rows = lattice.strides[0].max(1);
    let mut slice = vec![0.0; slice_rows * lattice.width + 1];
    let (mut decisions, mut pace) = (Decisions::default(), Pace::new(watch));
    let (mut serves, mut copies) = (Vec::new(), Vec::new());
    for index in (0..lattice.rows).rev() {
        let (row, here) = (lattice.row(index), index % slice_rows * lattice.width);
        let waiting = row.places_before_target();
        decisions.prepend(row.state_index(waiting), ClassSet::default());
        serves.clear();
        copies.clear();
        for (at, group) in lattice.groups.iter().enumerate() {
            let offset = lattice.strides[at] % slice_rows * lattice.width;
            let after = here + if at == lattice.inner { 1 } else { offset };
            let step = Move { class: group.class, rate: row.rate(at), after };
            if step.rate.takers[0] > 0.0 {
                (if group.is_relays { &mut copies } else { &mut serves }).push(step);
            }
        }
        let mut sweep =
            Sweep { slice: &mut slice, decisions: &mut decisions, row: &row, here, price };
        // The loop is three times as fast if the compiler knows the lengths of both lists, so the
        // usual lengths get code of their own.
        match (&serves[..], &copies[..]) {
            (&[a], &[b]) => sweep.run(&[a], &[b]),
            (&[a], &[b, c]) => sweep.run(&[a], &[b, c]),
            (&[a], &[b, c, d]) => sweep.run(&[a], &[b, c, d]),
            (&[a, b], &[c, d]) => sweep.run(&[a, b], &[c, d]),
            (serves, copies) => sweep.run(serves, copies),
        }
        pace.advance(
            (16 + 3 * waiting) * lattice.groups.len(),
            1.0 - index as f64 / lattice.rows as f64,
        )?;
    }
    Ok(decisions)
}

/// What the backward induction needs to go through one row.
struct Sweep<'a> {
    slice: &'a mut [f64],
    decisions: &'a mut Decisions,
    row: &'a Row<'a>,
    /// Where in the slice the row lies.
    here: usize,
    price: f64,
}

impl Sweep<'_> {
    /// Finds the best set of classes to copy to in each state of the row. It starts from the best
    /// set of the neighbouring state, and improves that until no change pays.
    #[inline(always)]
    fn run(&mut self, serves: &[Move], copies: &[Move]) {
        let mut choice = ClassSet::default();
        for place in (0..self.row.places_before_target()).rev() {
            let (values, count) = (&self.slice[place..], f64::from(place as u32));
            let add = |[cost, rates]: [f64; 2], step: &Move, after: f64| {
                let rate = step.rate.at(count);
                [cost + rate * after, rates + rate]
            };
            let copied = |step: &Move| self.price + (1.0 + TIE) * values[step.after];
            let passing =
                serves.iter().fold([1.0, 0.0], |sums, it| add(sums, it, values[it.after]));
            // After the first round the set only shrinks, rounding aside.
            let mut rounds = copies.len() + 2;
            self.slice[self.here + place] = loop {
                let chosen = copies.iter().filter(|step| choice.contains(step.class));
                let [cost, rates] =
                    chosen.fold(passing, |sums, step| add(sums, step, copied(step)));
                let pays = |step: &Move| copied(step) * rates < cost;
                if rounds == 0 || copies.iter().all(|it| pays(it) == choice.contains(it.class)) {
                    break cost * (1.0 / rates);
                }
                self.decisions.prepend(self.row.state_index(place + 1), choice);
                choice = copies.iter().filter(|step| pays(step)).map(|step| step.class).collect();
                rounds -= 1;
            };
        }
        self.decisions.prepend(self.row.state_index(0), choice);
    }
}
