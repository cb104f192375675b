//! A rule that does not depend on time, followed from jump to jump until nothing is left to count.
//!
//! Every jump raises the index of the state, so one pass in order of index moves all probability.

use relaylab_model::classes::{MAX_GROUPS, PerGroup};
use relaylab_model::{Halt, Pace};

use super::distribution::{Band, Distribution};
use super::gate::Gate;
use super::lattice::{Lattice, Rate};

/// The delay and the copies that are still to come, starting from some distribution.
#[derive(Default)]
pub(super) struct Remainder {
    /// The means of the time to the target and of its square.
    pub(super) delay: [f64; 2],
    /// The mean holders that each group gains.
    pub(super) gains: PerGroup<f64>,
    pub(super) left_out: f64,
}

/// Follows the distribution `from` under `gate` to the end. A state is dropped if the chance of
/// visiting it is below `negligible`.
pub(super) fn absorb(
    lattice: &Lattice,
    from: &Distribution,
    gate: &mut Gate,
    negligible: f64,
    pace: &mut Pace,
) -> Result<Remainder, Halt> {
    // For each state: the chance of a visit, and E[T; visit] for the time T of the arrival.
    let mut visits = vec![Band::<[f64; 2]>::default(); lattice.rows];
    for (index, band) in from.bands() {
        let own = visits[index].cover(band.span()).iter_mut();
        own.zip(&band.values[band.span()]).for_each(|(own, &chance)| own[0] = chance);
    }
    let (mut remainder, mut moves) = (Remainder::default(), Vec::<(usize, Rate)>::new());
    let mut rates = [0.0; MAX_GROUPS];
    pace.step(60 * lattice.rows)?;
    for index in 0..lattice.rows {
        let band = std::mem::take(&mut visits[index]);
        if band.values.is_empty() {
            continue;
        }
        let row = lattice.row(index);
        let waiting = row.places_before_target();
        moves.clear();
        moves.extend((0..=lattice.inner).map(|at| (at, row.rate(at))));
        // The chance and the time that the previous state of this row passes on to the next.
        let mut carried = [0.0; 2];
        for place in band.span().start..if gate.has_late_copies() { lattice.width } else { waiting }
        {
            let held = band.values.get(place).copied().unwrap_or_default();
            let [chance, mut time] = [held[0] + carried[0], held[1] + carried[1]];
            carried = [0.0; 2];
            if chance.abs() < negligible {
                remainder.left_out += chance.abs();
                if place >= band.values.len() {
                    break;
                }
                continue;
            }
            let (mut total, mut is_copying) = (0.0, false);
            for &(at, rate) in &moves {
                let group = &lattice.groups[at];
                rates[at] = rate.at(place as f64);
                if group.is_relays && rates[at] > 0.0 {
                    rates[at] *= gate.chance(&row, place, group.class)?;
                    is_copying |= rates[at] > 0.0;
                }
                total += rates[at];
            }
            // A copy limit that is used up stays so, whereas a rule may start to copy again.
            let is_over = place >= waiting && !is_copying && matches!(gate, Gate::Level(_));
            if total == 0.0 || is_over {
                continue;
            }
            let wait = 1.0 / total;
            if place < waiting {
                time += chance * wait;
                remainder.delay =
                    [remainder.delay[0] + chance * wait, remainder.delay[1] + 2.0 * wait * time];
            }
            for &(at, _) in moves.iter().filter(|step| rates[step.0] > 0.0) {
                let moved = [chance, time].map(|moment| moment * (rates[at] * wait));
                remainder.gains[at] += moved[0];
                if at == lattice.inner {
                    carried = moved;
                } else {
                    let next = &mut visits[index + lattice.strides[at]].cover(place..place + 1)[0];
                    *next = [next[0] + moved[0], next[1] + moved[1]];
                }
            }
        }
        let steps = (20 + (4 + gate.steps() / 2) * band.span().len()) * lattice.groups.len();
        pace.advance(steps, index as f64 / lattice.rows as f64)?;
    }
    Ok(remainder)
}
