//! Runs candidates on shared draws, and compares them replicate by replicate.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use relaylab_experiment::Request;
use relaylab_model::moments::Moments;
use relaylab_model::quantities::Mean;
use relaylab_model::statistics::{Measured, critical};
use relaylab_model::watch::Progress;
use relaylab_model::{Halt, Rule, Watch};
use relaylab_simulator::nodes::Recordings;
use relaylab_simulator::{Purpose, Simulation, Values, Vectors};
use relaylab_solver::exact;

use super::knob::Family;
use crate::compute::simulation::simulation;

/// A candidate keeps at most this many scores. With more replicates, a score is the mean of several.
const MOST_SCORES: u64 = 8192;
/// A candidate is first judged on this many replicates. Under traffic it is on as many as hold
/// `FIRST_PACKETS`, but on no fewer than `FEWEST`.
const FIRST: u64 = 32;
const FIRST_PACKETS: u64 = 2000;
const FEWEST: u64 = 4;
/// The mean of 9 ones and a zero may fall short of 0.9 by rounding.
const ROUNDING: f64 = 1e-12;

/// One value for each knob.
#[derive(Clone, Debug)]
pub(super) struct Setting(Vec<f64>);

impl Setting {
    /// This setting with another value of one knob.
    pub(super) fn with(&self, knob: usize, value: f64) -> Self {
        let mut other = self.clone();
        other.0[knob] = value;
        other
    }
}

impl From<Vec<f64>> for Setting {
    fn from(values: Vec<f64>) -> Self {
        Self(values)
    }
}

impl Deref for Setting {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl Ord for Setting {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut own, mut other) = (&self.0[..], &other.0[..]);
        // Iterators would make this several times slower at this crate's level of optimisation.
        while let ([a, own_rest @ ..], [b, other_rest @ ..]) = (own, other) {
            if a.to_bits() != b.to_bits() {
                return a.total_cmp(b);
            }
            (own, other) = (own_rest, other_rest);
        }
        Ordering::Equal
    }
}

impl PartialOrd for Setting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Setting {}

/// What a candidate gave in one replicate, or in a few together.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// What tuning minimises. It is the cost, unless the aim is to be on time with few copies.
    pub(super) objective: f64,
    pub(super) copies: f64,
    /// By how much its shares exceed `min_reached` and `min_on_time`. Each is 1 if there is no such
    /// constraint.
    surpluses: [f64; 2],
    /// The age at which it last began a copy.
    pub(super) last_copy: f64,
    /// The transfers of all its packets.
    pub(super) transfers: f64,
}

/// What all trials of one search have in common.
pub(super) struct Bench<'a> {
    pub(super) request: &'a Request,
    pub(super) family: &'a Family,
    vectors: Vectors,
    recordings: Recordings,
    /// The replicates in a score.
    group: u64,
    watch: Watch<'a>,
    /// The expected work of the search, counted in candidates that get all their scores.
    expected: f64,
    /// How many scores have been computed so far.
    spent: AtomicU64,
}

impl<'a> Bench<'a> {
    pub(super) fn new(
        request: &'a Request,
        family: &'a Family,
        expected: f64,
        vectors: Vectors,
        watch: Watch<'a>,
    ) -> Self {
        let group = request.sampling.replicates.div_ceil(MOST_SCORES);
        let (recordings, spent) = (Recordings::default(), AtomicU64::new(0));
        Self { request, family, vectors, recordings, group, watch, expected, spent }
    }

    /// The most scores that one candidate gets.
    pub(super) fn most(&self) -> usize {
        if self.request.draws() {
            (self.request.sampling.replicates / self.group) as usize
        } else {
            1
        }
    }

    /// The fewest scores on which a candidate is judged.
    pub(super) fn fewest(&self) -> usize {
        let packets = self.request.scenario.traffic.as_ref().map_or(1, |it| it.packets.count());
        self.most().min((FIRST_PACKETS / packets).clamp(FEWEST, FIRST) as usize)
    }

    pub(super) fn progress(&self) -> Result<(), Halt> {
        let expected = self.expected * self.most() as f64;
        let done = self.spent.load(Relaxed) as f64 / expected;
        self.watch.report(Progress { steps: 0, kept: 0, done })
    }

    fn scores(
        &self,
        setting: &Setting,
        purpose: Purpose,
        which: Range<usize>,
    ) -> Result<Vec<Score>, Halt> {
        /// The replicates whose values are held at a time.
        const HELD: u64 = 1 << 16;
        let (rule, observer) = ((self.family.rule)(setting), |_| self.progress());
        let watch = Watch::new(&observer);
        self.progress()?;
        let simulation = Simulation {
            keeps_delays: false,
            recordings: Some(&self.recordings),
            ..simulation(self.request, &rule, purpose, self.vectors)
        };
        let mut scores = Vec::with_capacity(which.len());
        let (first, end) = (which.start as u64 * self.group, which.end as u64 * self.group);
        let held = HELD.next_multiple_of(self.group);
        for from in (first..end).step_by(held as usize) {
            if self.request.method.samples() {
                let values = simulation.values(&(from..end.min(from + held)), watch)?;
                scores.extend(values.chunks(self.group as usize).map(|group| self.score(group)));
            } else {
                scores.push(self.solve(&rule, watch)?);
            }
        }
        self.spent.fetch_add(which.len() as u64, Relaxed);
        Ok(scores)
    }

    fn score(&self, group: &[Values]) -> Score {
        let sampling = &self.request.sampling;
        let mean =
            |mean| Some(group.iter().map(|it| it[mean]).sum::<Option<f64>>()? / group.len() as f64);
        let surplus = |share, least: Option<f64>| Some(mean(share)? - least?);
        let objective = if sampling.min_on_time.is_some() { Mean::RelayCopies } else { Mean::Cost };
        let least_reached = Some(sampling.min_reached).filter(|&least| least > 0.0);
        Score {
            objective: mean(objective).unwrap_or(f64::NAN),
            copies: mean(Mean::RelayCopies).unwrap_or(f64::NAN),
            surpluses: [
                surplus(Mean::Reached, least_reached),
                surplus(Mean::OnTime, sampling.min_on_time),
            ]
            .map(|surplus| surplus.unwrap_or(1.0)),
            last_copy: group[0].last_copy,
            transfers: mean(Mean::Transfers).unwrap_or(0.0),
        }
    }

    fn solve(&self, rule: &Rule, watch: Watch) -> Result<Score, Halt> {
        let scenario = &self.request.scenario;
        let found = match scenario.class_network() {
            Some(classes) => exact::classes::solve(&classes, rule, watch)?.totals,
            None => exact::solve(&scenario.network, rule, watch)?,
        };
        let objective = scenario.network.cost(found.delay, found.relay_copies);
        Ok(Score { objective, copies: found.relay_copies, surpluses: [1.0; 2], ..Score::default() })
    }
}

/// The scores of candidates on one set of draws.
pub(super) struct Trials<'a> {
    pub(super) bench: &'a Bench<'a>,
    purpose: Purpose,
    /// Each candidate's scores, or the error that its rule gave. A span may end at a value that the
    /// rule divides by, so such a candidate is passed over and does not fail the search.
    scores: BTreeMap<Setting, Result<Vec<Score>, Halt>>,
}

impl<'a> Trials<'a> {
    pub(super) fn new(bench: &'a Bench<'a>, purpose: Purpose) -> Self {
        Self { bench, purpose, scores: BTreeMap::new() }
    }

    /// Gives each of these candidates at least `count` scores.
    pub(super) fn extend<'s>(
        &mut self,
        settings: impl IntoIterator<Item = &'s Setting>,
        count: usize,
    ) -> Result<(), Halt> {
        let mut lacking = BTreeMap::new();
        for setting in settings {
            if let Ok(scores) = self.scores.entry(setting.clone()).or_insert(Ok(Vec::new()))
                && scores.len() < count
            {
                lacking.insert(setting, scores.len());
            }
        }
        // With few candidates, the threads share the replicates of each.
        let pieces = rayon::current_num_threads().div_ceil(lacking.len().max(1));
        let mut tasks = Vec::new();
        for (setting, had) in lacking {
            let size = (count - had).div_ceil(pieces);
            tasks.extend(
                (had..count).step_by(size).map(|from| (setting, from..count.min(from + size))),
            );
        }
        let found = tasks.par_iter().map(|(setting, which)| {
            match self.bench.scores(setting, self.purpose, which.clone()) {
                Err(fault) if fault.rules_out_parameters() => Ok(Err(fault)),
                other => other.map(Ok),
            }
        });
        let found: Vec<_> = found.collect::<Result<_, _>>()?;
        for ((setting, _), more) in tasks.into_iter().zip(found) {
            match (self.scores.get_mut(setting), more) {
                (Some(Ok(scores)), Ok(more)) => scores.extend(more),
                (Some(known @ Ok(_)), Err(fault)) => *known = Err(fault),
                (Some(Err(_)) | None, _) => {}
            }
        }
        Ok(())
    }

    /// A candidate's first `count` scores. It is `None` if the candidate's rule gave an error.
    pub(super) fn of(&self, setting: &Setting, count: usize) -> Option<Scores<'_>> {
        let scores = self.scores.get(setting)?.as_ref().ok()?;
        Some(Scores(&scores[..count.min(scores.len())]))
    }

    /// The error of the first candidate, if none yields a number.
    pub(super) fn fault(&self) -> Option<Halt> {
        let all_fail = self.scores.values().all(Result::is_err);
        self.scores.values().next()?.as_ref().err().filter(|_| all_fail).cloned()
    }
}

/// Some scores of one candidate.
#[derive(Clone, Copy)]
pub(super) struct Scores<'a>(pub(super) &'a [Score]);

impl Scores<'_> {
    pub(super) fn objective(self) -> Moments {
        Moments::of(self.0.iter().map(|score| score.objective))
    }

    pub(super) fn copies(self) -> f64 {
        Moments::of(self.0.iter().map(|score| score.copies)).mean()
    }

    /// By how much it misses `min_reached` or `min_on_time`, if each of its shares is taken to be
    /// `errors` standard errors below its mean. It is 0 if it meets both.
    pub(super) fn shortfall(self, errors: f64) -> f64 {
        let lack = |share: usize| {
            let surplus = Moments::of(self.0.iter().map(|score| score.surpluses[share]));
            errors * surplus.standard_error() - surplus.mean() - ROUNDING
        };
        lack(0).max(lack(1)).max(0.0)
    }

    /// The differences of its objective from another's, on the draws that both have.
    pub(super) fn excess_over(self, other: Self) -> Moments {
        Moments::of(self.0.iter().zip(other.0).map(|(own, other)| own.objective - other.objective))
    }

    /// The least mean excess over another candidate that shows this one to be worse, on `count`
    /// scores like these. One that is no worse gets there with a chance of `level`.
    ///
    /// Two candidates may part ways only in rare replicates, which the sample may lack. So the
    /// margin allows for as many as it could have missed, each of which differs as two independent
    /// replicates do.
    pub(super) fn margin(self, other: Self, level: f64, count: usize) -> f64 {
        let excess = self.excess_over(other);
        let event = (self.objective().variance() + other.objective().variance()).sqrt();
        let scaled = (excess.variance() / count as f64).sqrt();
        let [below, _] =
            Measured::skewed_as(&excess, 0.0, scaled).reach(critical(2.0 * level, count as u64));
        // A sample with no spread says nothing of what it has missed.
        if event > 0.0 { below - libm::log(level) * event / count as f64 } else { f64::INFINITY }
    }

    /// Whether a test at this level shows that it is not the best: it costs more than the rival, or
    /// it misses a constraint.
    pub(super) fn is_beaten_by(self, rival: Self, level: f64) -> bool {
        let count = self.0.len().min(rival.0.len());
        let errors = critical(2.0 * level, count as u64);
        let is_dearer = self.excess_over(rival).mean() > self.margin(rival, level, count);
        // If the rival may fall short, a dearer candidate that is more reliable may be the best.
        let is_excused =
            rival.shortfall(errors) > self.shortfall(errors) && self.shortfall(errors) > 0.0;
        let falls_short = self.shortfall(-errors) > -libm::log(level) / count as f64;
        falls_short || (is_dearer && !is_excused)
    }
}
