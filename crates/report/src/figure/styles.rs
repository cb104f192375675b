//! How the series of a figure are told apart.

use std::collections::BTreeSet;

use relaylab_experiment::outputs::Vocabulary;
use relaylab_experiment::{Column, Row};

use crate::plot::{Colour, Dash, Style};
use crate::rows::{self, Groups};

/// A style for each series, given one of its rows. The first column that varies sets the colour and
/// the marker, and the other columns set the dashes. Lines of one colour often coincide, so their
/// markers are in turn small and solid, and large and hollow. If two series would still look alike,
/// every series gets a style of its own.
pub(super) fn styles(leaders: &[Row], columns: &[Column], vocabulary: &Vocabulary) -> Vec<Style> {
    let columns = rows::varying(leaders, columns.to_vec());
    // A policy's values are part of its name, if something else can set the dashes.
    let own = columns.iter().skip(1).take_while(|column| column.is_setting()).count();
    let is_one = columns.first() == Some(&Column::Policy) && 1 + own < columns.len();
    let split = columns.split_at(columns.len().min(if is_one { 1 + own } else { 1 }));
    let [outer, inner] = [split.0, split.1].map(|part| Groups::new(leaders, part, vocabulary));
    let pairs: BTreeSet<_> = outer.of.iter().zip(&inner.of).collect();
    let is_grid = (2..=Dash::ALL.len()).contains(&inner.leaders.len())
        && (2..=Colour::PALETTE.len()).contains(&outer.leaders.len())
        && outer.leaders.len() < leaders.len()
        && pairs.len() == leaders.len();
    let style = |at: usize| match (is_grid, inner.of[at]) {
        (false, _) => Style::nth(at),
        (true, dash) => {
            let style = Style { dash: Some(Dash::nth(dash)), ..Style::nth(outer.of[at]) };
            if dash % 2 == 0 {
                Style { size: 1.2, ..style }
            } else {
                Style { hollow: true, size: 2.3, ..style }
            }
        }
    };
    (0..leaders.len()).map(style).collect()
}
