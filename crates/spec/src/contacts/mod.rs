//! `[trace]` and `[mobility]`: where the `replay` method gets its contacts.

mod choices;
mod labels;
mod mobility;
pub(crate) mod trace;

use choices::Choices;
use relaylab_experiment::Problem;
use trace::TraceReader;

use crate::keys::top::SpecKeys;
use crate::sweep::ContactChoice;
use crate::tree::Node;

/// The contacts that a spec sweeps over. If it names none, there is one choice that has none.
pub(crate) fn read(root: &Node, spec: &SpecKeys, reader: TraceReader) -> Result<Choices, Problem> {
    match (&spec.trace, &spec.mobility) {
        (Some(_), Some(mobility)) => Err(mobility
            .problem("cannot stand beside [trace]", "keep one source of contacts in each spec")),
        (Some(table), None) => trace::read(root, table, reader),
        (None, Some(table)) => mobility::read(table),
        (None, None) => {
            Ok(Choices { choices: vec![ContactChoice::default()], ..Choices::default() })
        }
    }
}
