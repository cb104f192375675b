//! The uniformized chain on the states (m, n), over a window that moves with the probability.

use std::collections::{BTreeMap, VecDeque};

use relaylab_model::harmonic::reciprocals;
use relaylab_model::{Halt, Network, Rule, State};

use super::gate::Gate;
use super::lanes::{self, widely};
use super::timer::Chain;
use super::work;

/// A state at the window's edge is dropped below this probability.
const NEGLIGIBLE: f64 = 1e-19;

/// The probabilities at one m, for the counts of relay copies from `first` on.
#[derive(Clone, Default)]
struct Row {
    first: usize,
    chances: Vec<f64>,
}

impl Row {
    fn end(&self) -> usize {
        self.first + self.chances.len()
    }

    /// Adds a multiple of another row, and widens this one as needed.
    #[inline(always)]
    fn add(&mut self, other: &Self, weight: f64) {
        if other.chances.is_empty() {
            return;
        }
        if self.chances.is_empty() {
            self.first = other.first;
        }
        if other.first < self.first {
            self.chances.splice(..0, std::iter::repeat_n(0.0, self.first - other.first));
            self.first = other.first;
        }
        self.chances.resize(self.end().max(other.end()) - self.first, 0.0);
        for (chance, more) in
            self.chances[other.first - self.first..].iter_mut().zip(&other.chances)
        {
            *chance += weight * more;
        }
    }

    /// Drops the negligible ends, and returns what they held.
    #[inline(always)]
    fn trim(&mut self) -> f64 {
        let mut dropped = 0.0;
        while let Some(chance) = self.chances.pop_if(|chance| *chance < NEGLIGIBLE) {
            dropped += chance;
        }
        let leading = self.chances.iter().take_while(|&&chance| chance < NEGLIGIBLE).count();
        if leading > 0 {
            self.first += leading;
            dropped += self.chances.drain(..leading).sum::<f64>();
        }
        dropped
    }
}

/// A distribution over the states.
#[derive(Clone, Default)]
pub(super) struct Window {
    /// The m of the first row.
    first: u64,
    rows: VecDeque<Row>,
}

impl Window {
    /// All the probability at the state of time 0.
    pub(super) fn start() -> Self {
        Self { first: 0, rows: [Row { first: 0, chances: vec![1.0] }].into() }
    }

    /// Adds a multiple of a window that starts at no smaller m.
    pub(super) fn add(&mut self, other: &Self, weight: f64) {
        if self.rows.is_empty() {
            self.first = other.first;
        }
        let skipped = (other.first - self.first) as usize;
        self.rows.resize(self.rows.len().max(skipped + other.rows.len()), Row::default());
        self.rows
            .iter_mut()
            .skip(skipped)
            .zip(&other.rows)
            .for_each(|(row, more)| row.add(more, weight));
    }

    /// Each m with its probability.
    pub(super) fn destinations(&self) -> impl Iterator<Item = (u64, f64)> {
        (self.first..)
            .zip(self.rows.iter().map(|row| lanes::sum([&row.chances], |[chance]| chance)))
    }

    /// The least m that has any probability.
    pub(super) fn least_served(&self) -> u64 {
        self.first
    }

    /// The most relay copies that have any probability.
    pub(super) fn most_copies(&self) -> u64 {
        self.rows.iter().map(|row| row.end().saturating_sub(1)).max().unwrap_or(0) as u64
    }
}

/// A window that takes steps under a rule.
pub(super) struct Grid<'a> {
    network: &'a Network,
    gate: Gate<'a>,
    /// The steps per unit of time.
    pub(super) rate: f64,
    pub(super) window: Window,
    pub(super) left_out: f64,
    /// n for each count of relay copies.
    relays: Vec<f64>,
    /// A user's rule at the states met so far, by m and then by copies.
    decisions: BTreeMap<u64, Vec<Option<bool>>>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(network: &'a Network, rule: &'a Rule, window: Window) -> Result<Self, Halt> {
        let rate = if *rule == Rule::NEVER {
            work::busiest_waiting(network, network.sources + window.most_copies())
        } else {
            work::busiest_copying(network)
        };
        let gate = Gate::new(network, rule)?;
        Ok(Self {
            network,
            gate,
            rate,
            window,
            left_out: 0.0,
            relays: Vec::new(),
            decisions: BTreeMap::new(),
        })
    }

    /// Takes a step, and returns how many states it visited.
    pub(super) fn step(&mut self) -> Result<usize, Halt> {
        let visited = widely(
            #[inline(always)]
            || self.advance_rows(),
        )?;
        let rows = &mut self.window.rows;
        while rows.pop_back_if(|row| row.chances.is_empty()).is_some() {}
        while rows.pop_front_if(|row| row.chances.is_empty()).is_some() {
            self.decisions.remove(&self.window.first);
            self.window.first += 1;
        }
        Ok(visited)
    }

    #[inline(always)]
    fn advance_rows(&mut self) -> Result<usize, Halt> {
        let (network, per_pair) = (*self.network, 1.0 / self.rate);
        // What the row before sent to this m, what this row sends on, and what it copies.
        let (mut arriving, mut served, mut copied) = (Row::default(), Row::default(), vec![0.0]);
        let mut visited = 0;
        self.window.rows.push_back(Row::default());
        for (m, row) in (self.window.first..).zip(&mut self.window.rows) {
            let length = row.chances.len();
            let known = self.relays.len() as u64;
            self.relays
                .extend((known..row.end() as u64).map(|copies| (network.sources + copies) as f64));
            served.first = row.first;
            served.chances.resize(length, 0.0);
            copied.resize(length + 1, 0.0);

            let (x, bound) = (m as f64, self.gate.bound(m));
            let flows = served.chances.iter_mut().zip(&mut copied[1..]);
            for ((served, copied), (chance, &n)) in
                flows.zip(row.chances.iter().zip(&self.relays[row.first..]))
            {
                let share = chance * per_pair;
                *served = share * network.destination_pairs(x, n);
                *copied = share * if n < bound { network.relay_pairs(x, n) } else { 0.0 };
            }
            if let Some(program) = self.gate.program {
                let decisions = self.decisions.entry(m).or_default();
                decisions.resize(decisions.len().max(row.end()), None);
                for (copies, flow) in
                    (row.first..).zip(&mut copied[1..]).filter(|(_, flow)| **flow > 0.0)
                {
                    let state = State { m, n: network.sources + copies as u64 };
                    let open = decisions[copies].map_or_else(|| program.copies(state, 0.0), Ok)?;
                    decisions[copies] = Some(open);
                    *flow *= f64::from(u8::from(open));
                }
            }
            let flows = served.chances.iter().zip(copied.iter().zip(&copied[1..]));
            for (chance, (served, (entering, leaving))) in row.chances.iter_mut().zip(flows) {
                *chance = *chance - served - leaving + entering;
            }
            row.chances.push(copied[length]);
            if length == 0 {
                row.chances.clear();
            }
            row.add(&arriving, 1.0);
            self.left_out += row.trim();
            std::mem::swap(&mut arriving, &mut served);
            visited += length + 1;
        }
        Ok(visited)
    }
}

/// A grid that copies to every relay, and keeps what a timer's delay needs.
pub(super) struct CopyingGrid<'a> {
    grid: Grid<'a>,
    /// The mean time so far during which the target was not reached.
    elapsed: f64,
    /// D(m, n) = (`to_target[c]` − `to_now[c + m]` + a term in m) × `per_group[c]`, for c copies.
    to_target: Vec<f64>,
    to_now: Vec<f64>,
    per_group: Vec<f64>,
    copies: Vec<f64>,
}

impl<'a> CopyingGrid<'a> {
    pub(super) fn new(network: &'a Network) -> Result<Self, Halt> {
        let grid = Grid::new(network, &Rule::ALWAYS, Window::start())?;
        let [to_target, to_now, per_group, copies] = Default::default();
        Ok(Self { grid, elapsed: 0.0, to_target, to_now, per_group, copies })
    }

    fn extend_tables(&mut self) {
        let (network, window) = (self.grid.network, &self.grid.window);
        let (sources, most) = (network.sources, window.most_copies());
        for copies in self.copies.len() as u64..=most {
            self.to_target.push(reciprocals(sources..sources + copies + network.needed()));
            self.per_group.push(1.0 / (sources + copies + network.destinations) as f64);
            self.copies.push(copies as f64);
        }
        let given = self.to_now.len() as u64..=most + window.first + window.rows.len() as u64;
        self.to_now.extend(given.map(|given| reciprocals(sources..sources + given)));
    }
}

impl Chain for CopyingGrid<'_> {
    fn rate(&self) -> f64 {
        self.grid.rate
    }

    fn step(&mut self) -> Result<usize, Halt> {
        let (window, needed) = (&self.grid.window, self.grid.network.needed());
        let waiting = if window.first + window.rows.len() as u64 <= needed {
            1.0
        } else {
            window
                .destinations()
                .take(needed.saturating_sub(window.first) as usize)
                .map(|row| row.1)
                .sum()
        };
        self.elapsed += waiting / self.grid.rate;
        self.grid.step()
    }

    fn value(&mut self) -> [f64; 2] {
        self.extend_tables();
        let (network, window) = (self.grid.network, &self.grid.window);
        let [mut delay, mut copies] = [0.0; 2];
        widely(
            #[inline(always)]
            || {
                for (m, Row { first, chances }) in
                    (window.first..).zip(&window.rows).filter(|row| !row.1.chances.is_empty())
                {
                    copies += lanes::sum([chances, &self.copies[*first..]], |[p, c]| p * c);
                    if m < network.needed() {
                        let unserved = network.destinations + 1;
                        let own = reciprocals(unserved - network.needed()..unserved - m);
                        let now = &self.to_now[first + m as usize..];
                        let tables =
                            [chances, &self.to_target[*first..], now, &self.per_group[*first..]];
                        delay += lanes::sum(tables, |[p, target, now, per]| {
                            p * (target - now + own) * per
                        });
                    }
                }
            },
        );
        [self.elapsed + delay, copies]
    }

    fn is_settled(&self) -> bool {
        let (network, window) = (self.grid.network, &self.grid.window);
        window.first == network.destinations
            && window.rows[0].first as u64 == network.empty_relays()
    }

    fn left_out(&self) -> f64 {
        self.grid.left_out
    }
}
