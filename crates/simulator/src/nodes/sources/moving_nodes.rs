//! Gives a protocol the contacts of generated movement, one window of time after another.

use relaylab_model::mobility::Mobility;
use relaylab_model::{Halt, Network};

use super::encounters::Encounters;
use super::links::LinkIndex;
use super::source::{Batch, ContactSource, Demand, Roles, Window, node_count};
use crate::nodes::draws::forks;
use crate::nodes::pace::Pace;
use crate::stream::Stream;

/// Generated movement, as a source of contacts.
#[derive(Clone, Debug)]
pub(in crate::nodes) struct MovingNodes {
    network: Network,
    roles: Roles,
    encounters: Encounters,
    index: LinkIndex,
    /// The draws of the movement before time 0 and after it. The past has movement of its own, so
    /// that it leaves the contacts after time 0 as the other policies see them.
    streams: Option<[Stream; 2]>,
    has_started: bool,
}

impl MovingNodes {
    pub(in crate::nodes) fn new(mobility: &Mobility, network: &Network) -> Result<Self, Halt> {
        let encounters = Encounters::new(mobility, node_count(network.nodes())?)?;
        let (roles, index) = (Roles::in_order(network), LinkIndex::default());
        Ok(Self { network: *network, roles, encounters, index, streams: None, has_started: false })
    }
}

impl ContactSource for MovingNodes {
    fn begin(&mut self, stream: &mut Stream) {
        (self.streams, self.has_started) = (Some(forks(&self.network, stream)), false);
    }

    fn roles(&self) -> &Roles {
        &self.roles
    }

    fn recall(
        &mut self,
        length: f64,
        mut meet: impl FnMut(u32, u32),
        pace: &mut Pace,
    ) -> Result<(), Halt> {
        let (Some([past, _]), encounters) = (&mut self.streams, &mut self.encounters) else {
            return Ok(());
        };
        encounters.restart(past);
        while encounters.times[1] < length {
            let carried = encounters.advance(past, pace)?;
            let begun = encounters.contacts[carried..].iter().take_while(|c| c.start <= length);
            begun.for_each(|contact| meet(contact.a, contact.b));
        }
        Ok(())
    }

    fn next(&mut self, demand: Demand, pace: &mut Pace) -> Result<Option<Batch<'_>>, Halt> {
        let (Some([_, future]), encounters) = (&mut self.streams, &mut self.encounters) else {
            return Ok(None);
        };
        let is_first = !std::mem::replace(&mut self.has_started, true);
        if is_first {
            encounters.restart(future);
        }
        if encounters.times[1] > demand.until {
            return Ok(None);
        }
        let begun = encounters.advance(future, pace)?;
        self.index = LinkIndex::new(&encounters.contacts);
        let (contacts, index) = (&encounters.contacts, &self.index);
        Ok(Some(Batch::Window(Window { contacts, origin: 0.0, begun, is_first, index })))
    }
}
