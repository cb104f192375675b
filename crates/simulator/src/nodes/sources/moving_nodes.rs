//! Gives a protocol the contacts of generated movement, one window of time after another.

use std::sync::Arc;

use relaylab_model::mobility::Mobility;
use relaylab_model::{Halt, Network, Pace};

use super::encounters::Encounters;
use super::recordings::{Player, Recordings, Scene};
use super::source::{Batch, ContactSource, Demand, Roles, Window, node_count};
use crate::nodes::draws::forks;
use crate::stream::Stream;

/// Generated movement, as a source of contacts.
#[derive(Clone, Debug)]
pub(in crate::nodes) struct MovingNodes {
    network: Network,
    roles: Roles,
    encounters: Encounters,
    pub(super) recordings: Option<Recordings>,
    /// The draws of the movement before time 0 and after it. The past has movement of its own, so
    /// that it leaves the contacts after time 0 as the other policies see them.
    streams: Option<[Stream; 2]>,
    /// What yields the contacts after time 0, and the latest that it yielded.
    playing: Option<(Player, Arc<Scene>)>,
}

impl MovingNodes {
    pub(in crate::nodes) fn new(mobility: &Mobility, network: &Network) -> Result<Self, Halt> {
        let encounters = Encounters::new(mobility, node_count(network.nodes())?)?;
        let (network, roles) = (*network, Roles::in_order(network));
        Ok(Self { network, roles, encounters, recordings: None, streams: None, playing: None })
    }
}

impl ContactSource for MovingNodes {
    fn begin(&mut self, stream: &mut Stream) {
        (self.streams, self.playing) = (Some(forks(&self.network, stream)), None);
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
        let Some([_, future]) = &self.streams else { return Ok(None) };
        let reached = self.playing.as_ref().map(|(_, scene)| scene.end);
        if reached.unwrap_or(0.0) > demand.until {
            return Ok(None);
        }
        let mut player = match self.playing.take() {
            Some((player, _)) => player,
            None => Player::new(&self.encounters, future, self.recordings.as_ref()),
        };
        let scene = player.next(pace)?;
        let Scene { contacts, begun, index, .. } = &*self.playing.insert((player, scene)).1;
        let is_first = reached.is_none();
        Ok(Some(Batch::Window(Window {
            contacts,
            origin: 0.0,
            begun: *begun,
            is_first,
            is_last: false,
            index,
        })))
    }
}
