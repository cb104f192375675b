//! Copies until so many copies are made. With none that is `never`, and with no limit `always`.

use relaylab_model::Halt;

use crate::nodes::router::{Habits, Offer, PacketState, Router, Verdict};

pub(super) struct Limit {
    pub(super) most: u64,
}

impl Router for Limit {
    type Header = ();

    fn habits(&self) -> Habits {
        // A copy that is lost on the way leaves room for another.
        let watches_copies = ![0, u64::MAX].contains(&self.most);
        Habits { watches_copies, final_copies: Some(self.most), ..Habits::default() }
    }

    #[inline]
    fn weigh(&mut self, Offer { packet, .. }: &Offer<()>) -> Result<Verdict, Halt> {
        Ok(Verdict::copy_if(packet.made + packet.under_way < self.most))
    }

    #[inline]
    fn has_stopped(&self, packet: &PacketState) -> bool {
        packet.made >= self.most
    }
}
