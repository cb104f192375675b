//! Plays replicates to see what happens in them: every packet and transfer, the course of time, and places.

use std::ops::Range;

use relaylab_model::logbook::{
    Bins, Leg, Logbook, MOST_KEPT_ROWS, Parts, Sights, Timeline, journey,
};
use relaylab_model::ratio_moments::RatioMoments;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Pace, Watch};

use crate::blocks::{self, Merge};
use crate::nodes::{Keeps, Player, Record};
use crate::simulation::Simulation;

impl Simulation<'_> {
    fn player(&self, keeps: Keeps) -> Result<Player, Halt> {
        Player::new(self.scenario, self.rule, self.method, self.recordings, keeps)
    }

    /// Plays one replicate of a run.
    fn record(
        &self,
        player: &mut Player,
        replicate: u64,
        run: &Range<u64>,
        watch: Watch,
    ) -> Result<Record, Halt> {
        let (stream, watch) = (
            &mut self.streams().replicate(replicate),
            watch.nth(replicate - run.start, run.end - run.start),
        );
        player.play(stream, watch).map_err(|halt| halt.in_replicate(replicate))
    }

    /// The logbook of each of some replicates. A single packet's scenario must play every transfer.
    pub fn logbooks(
        &self,
        run: &Range<u64>,
        parts: Parts,
        watch: Watch,
    ) -> Result<Vec<Logbook>, Halt> {
        self.logbooks_within(MOST_KEPT_ROWS, run, parts, watch)
    }

    /// The same, but it fails as soon as they hold more than `most` transfers in all.
    pub fn logbooks_within(
        &self,
        most: u64,
        run: &Range<u64>,
        parts: Parts,
        watch: Watch,
    ) -> Result<Vec<Logbook>, Halt> {
        let keeps = Keeps { most_transfers: parts.transfers.then_some(most), holdings: false };
        let (mut player, mut rows) = (self.player(keeps)?, 0);
        let logbook = |replicate| {
            let Record { packets, transfers, .. } =
                self.record(&mut player, replicate, run, watch)?.unshortened();
            let packets = if parts.packets { packets } else { Vec::new() };
            let transfers = if parts.transfers { transfers } else { Vec::new() };
            rows += transfers.len() as u64;
            if rows > most {
                return Err(Unsupported::TooManyTransfers.into());
            }
            Ok(Logbook { replicate, packets, transfers })
        };
        run.clone().map(logbook).collect()
    }

    /// The sums over one run of [`blocks::split`], for each bin of time.
    pub fn timeline(&self, run: &Range<u64>, bins: Bins, watch: Watch) -> Result<Timeline, Halt> {
        let mut player = self.player(Keeps { most_transfers: None, holdings: true })?;
        blocks::sum(run, watch, |block, watch| {
            let totals = |replicate| {
                Ok(self.totals(
                    &self.record(&mut player, replicate, &block, watch)?.unshortened(),
                    bins,
                ))
            };
            let all: Vec<_> = block.clone().map(totals).collect::<Result<_, Halt>>()?;
            let sums = |bin: usize| {
                std::array::from_fn(|mean| RatioMoments::of(all.iter().map(|it| it[bin][mean])))
            };
            Ok(Timeline((0..bins.count).map(sums).collect()))
        })
    }

    /// For each bin and each of [`Timeline::MEANS`], what a replicate adds to the numerator and the denominator.
    fn totals(&self, record: &Record, bins: Bins) -> Vec<[[f64; 2]; 4]> {
        let mut totals = vec![[[0.0; 2]; 4]; bins.count];
        for fate in &record.packets {
            let values = [f64::from(u8::from(fate.hops.is_some())), fate.delay];
            for (total, value) in totals[bins.of(fate.birth)].iter_mut().zip(values) {
                *total = [total[0] + value, total[1] + 1.0];
            }
        }
        let Some(traffic) = self.scenario.traffic.as_ref().filter(|_| record.knows_nodes) else {
            return totals;
        };
        let ([from, to], nodes) = (
            [0.0, traffic.span()].map(|it| record.origin + it),
            self.scenario.network.nodes() as f64,
        );
        let ends = [(from, nodes), (to, -nodes)];
        let flat = record
            .flat_at
            .iter()
            .filter(|&&time| time < to)
            .flat_map(|&time| [(time, -1.0), (to, 1.0)]);
        let held = integrals(bins, record.holdings.iter().map(|it| (it.time, it.change.into())));
        let (alive, there) = (integrals(bins, flat.chain(ends)), integrals(bins, ends.into_iter()));
        for (bin, totals) in totals.iter_mut().enumerate() {
            totals[2..].copy_from_slice(&[[held[bin], there[bin]], [alive[bin], there[bin]]]);
        }
        totals
    }

    /// Where the contacts of a replicate begin, and the journey of its first packet that arrives by way of a
    /// relay, or else of its first that arrives. A single packet's scenario must play every transfer.
    pub fn sights(&self, replicate: u64, watch: Watch) -> Result<Sights, Halt> {
        let mut player =
            self.player(Keeps { most_transfers: Some(MOST_KEPT_ROWS), holdings: false })?;
        let run = replicate..replicate.saturating_add(1);
        let Record { packets, transfers, .. } =
            self.record(&mut player, replicate, &run, watch.part(0.0, 0.5))?;
        let mut legs = Vec::new();
        if let Some(fate) =
            packets.iter().filter(|it| it.hops.is_some()).min_by_key(|it| it.hops < Some(2))
        {
            let (journey, mut since) =
                (journey(&transfers, fate.packet, self.scenario.network.needed()), fate.birth);
            let carriers = journey.iter().map(|it| (it.sender, it.time));
            for (node, time) in carriers.chain(journey.last().map(|it| (it.receiver, it.time))) {
                legs.push(Leg {
                    node,
                    times: [std::mem::replace(&mut since, time), time],
                    track: Vec::new(),
                });
            }
        }
        let ends =
            packets.iter().map(|it| it.birth + it.delay).chain(transfers.iter().map(|it| it.time));
        let (until, pace) = (ends.fold(0.0, f64::max), &mut Pace::new(watch.part(0.5, 1.0)));
        player.sights(legs, until, pace)
    }
}

/// The integral over each bin of a count that starts at 0, given when it changes and by how much.
fn integrals(bins: Bins, changes: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    /// Changes that cancel leave a mean count below this, which is only rounding and stands for 0.
    const ROUNDING: f64 = 1e-9;
    let (mut integrals, mut steps) = (vec![0.0; bins.count], vec![0.0; bins.count]);
    for (time, change) in changes {
        let (time, bin) = (time.clamp(bins.from, bins.to), bins.of(time));
        integrals[bin] += change * (bins.time(bin as f64 + 1.0) - time);
        steps[bin] += change;
    }
    let (width, mut count) = (bins.time(1.0) - bins.from, 0.0);
    for (integral, step) in integrals.iter_mut().zip(steps) {
        let total = *integral + count * width;
        *integral = if total > ROUNDING * width { total } else { 0.0 };
        count += step;
    }
    integrals
}

impl Merge for Timeline {
    fn merge(self, later: Self) -> Self {
        let pairs = self.0.into_iter().zip(later.0);
        Self(pairs.map(|(own, later)| std::array::from_fn(|at| own[at].merge(later[at]))).collect())
    }
}
