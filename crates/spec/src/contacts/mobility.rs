//! `[mobility]`: generated movement.

use std::collections::BTreeSet;

use relaylab_experiment::{Cell, Key, Placed, Problem};
use relaylab_model::mobility::Mobility;
use relaylab_model::scenario::Contacts;
use relaylab_wording::shortest;

use super::choices::Choices;
use crate::key_values::KeyValue;
use crate::keys::contacts::MobilityKeys;
use crate::section;
use crate::sweep::ContactChoice;
use crate::tree::Node;

/// The radio range as a share of the side. Below the least, nodes travel thousands of legs between
/// meetings. From the greatest on, they are hardly ever out of range.
const RANGE_SHARES: std::ops::RangeInclusive<f64> = 1e-5..=0.5;

pub(super) fn read(table: &Node) -> Result<Choices, Problem> {
    let MobilityKeys { model, side, radio_range, speed } = section::read(table)?;
    let (side, speeds) = (side.read()?, speed.read()?);
    let (mut movements, mut seen) = (model.read()?, BTreeSet::new());
    movements.retain(|movement| seen.insert(movement.name()));
    let (mut ranges, mut seen) = (radio_range.read()?, BTreeSet::new());
    ranges.retain(|range| seen.insert(range.value.to_bits()));
    if let Some(range) = ranges.iter().find(|range| !RANGE_SHARES.contains(&(range.value / side))) {
        let complaint =
            format!("is {} in a square of side {}", shortest(range.value), shortest(side));
        let remedy = "write a range from 0.00001 to 0.5 of the side, in the same unit";
        return Err(radio_range.problem(complaint, remedy).at(&range.span));
    }

    let mut all = Choices::default();
    all.add_axis_if(model.is_list(), Key::Mobility);
    all.add_axis_if(radio_range.is_axis(), Key::RadioRange);
    for movement in movements {
        for &Placed { value: range, ref span } in &ranges {
            let mobility = Mobility { movement, side, range, speeds };
            let cells =
                [(Key::Mobility, movement.name().into()), (Key::RadioRange, Cell::Number(range))];
            let given = cells.map(|(key, cell)| KeyValue { key, cell, span: span.clone() }).into();
            let meeting_rate = mobility.meeting_rate();
            let contacts = Some((Contacts::Mobility(mobility).into(), meeting_rate));
            all.choices.push(ContactChoice { given, contacts, ..ContactChoice::default() });
        }
    }
    Ok(all)
}
