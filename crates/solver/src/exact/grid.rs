//! The uniformized chain on the states (m, n), over a window that moves with the probability.

use std::collections::BTreeMap;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use relaylab_model::expression::Program;
use relaylab_model::{Halt, Network, Rule, State};

use super::gate::{Gate, most_relays};
use super::lanes::LANES;
use super::rates;
use super::window::{Block, Row, Window};

/// The steps between two trims. The window grows by at most one block each way in that time.
const STEPS_PER_TRIM: usize = LANES;

/// The distribution over the states, which is moved on one step at a time under a rule.
pub(super) struct Grid<'a> {
    pub(super) network: &'a Network,
    gate: Gate<'a>,
    /// The steps per unit of time.
    pub(super) rate: f64,
    pub(super) window: Window,
    pub(super) left_out: f64,
    steps: usize,
    /// What flows from one row to the next, by block. It is all 0 between steps.
    served: Vec<Block>,
    /// The chance that a user's rule copies, by m and block. It is NaN where the rule has not been
    /// evaluated yet.
    decisions: BTreeMap<u64, Vec<Block>>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(network: &'a Network, rule: &'a Rule, window: Window) -> Result<Self, Halt> {
        let rate = if *rule == Rule::NEVER {
            rates::busiest_waiting(network, network.relays.min(network.sources + window.width()))
        } else {
            rates::busiest_up_to(network, most_relays(network, rule)?)
        };
        let (gate, served, decisions) = (Gate::new(network, rule)?, Vec::new(), BTreeMap::new());
        Ok(Self { network, gate, rate, window, left_out: 0.0, steps: 0, served, decisions })
    }

    /// Takes a step, and returns the steps of work that this took.
    pub(super) fn step(&mut self) -> Result<usize, Halt> {
        if self.window.end() <= self.network.destinations {
            self.window.rows.push_back(Row::default());
        }
        let visited = dispatch!(Level::new(), simd => self.advance_rows(simd))?;
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_TRIM) {
            self.left_out += self.window.trim();
            self.decisions = self.decisions.split_off(&self.window.first);
        }
        let (per_row, per_block) = if self.gate.program.is_some() { (30, 8) } else { (9, 3) };
        Ok(40 + per_row * self.window.rows.len() + per_block * visited / LANES)
    }

    /// Moves the probability of every row by one step. None flows out of the last row, which is
    /// either new and empty or has m = M.
    #[inline(always)]
    fn advance_rows<S: Simd>(&mut self, simd: S) -> Result<usize, Halt> {
        let (mut arriving, mut visited) = (0..0, 0);
        for (m, row) in (self.window.first..).zip(&mut self.window.rows) {
            let sending = row.span();
            row.cover(&arriving);
            if self.served.len() < row.span().end {
                self.served.resize(row.span().end, [0.0; LANES]);
            }
            let step = Step { network: self.network, per_pair: 1.0 / self.rate, m: m as f64 };
            if let Some(program) = self.gate.program {
                let decisions = self.decisions.entry(m).or_default();
                decide(program, State { m, n: self.network.sources }, row, decisions)?;
                step.advance(
                    simd,
                    row,
                    &mut self.served,
                    #[inline(always)]
                    |block, _, flow| {
                        let (shares, zero) =
                            (f64x8::load_array(simd, decisions[block]), f64x8::splat(simd, 0.0));
                        shares.simd_gt(zero).select(shares * flow, zero)
                    },
                );
            } else {
                let bound = f64x8::splat(simd, self.gate.bound(m));
                step.advance(
                    simd,
                    row,
                    &mut self.served,
                    #[inline(always)]
                    |_, n, flow| n.simd_lt(bound).select(flow, f64x8::splat(simd, 0.0)),
                );
            }
            (arriving, visited) = (sending, visited + LANES * row.blocks.len());
        }
        Ok(visited)
    }
}

/// Evaluates a program in each state of a row that holds probability for the first time.
fn decide(
    program: &Program,
    origin: State,
    row: &Row,
    decisions: &mut Vec<Block>,
) -> Result<(), Halt> {
    decisions.resize(decisions.len().max(row.span().end), [f64::NAN; LANES]);
    let states = decisions[row.span()].as_flattened_mut().iter_mut().zip(row.blocks.as_flattened());
    for (n, (decision, &chance)) in (origin.n + (LANES * row.first) as u64..).zip(states) {
        if decision.is_nan() && chance > 0.0 {
            *decision = program.chance(State { n, ..origin }, 0.0)?;
        }
    }
    Ok(())
}

/// One step of one row.
struct Step<'a> {
    network: &'a Network,
    /// The chance that one pair meets in a step.
    per_pair: f64,
    m: f64,
}

impl Step<'_> {
    /// Adds the probability that `served` holds from the row before, and replaces it with what this
    /// row sends to the next. `copied` is given a block's index, its values of n, and the
    /// probability that meets an empty relay there. It returns the part of that probability which
    /// copies.
    #[inline(always)]
    fn advance<S: Simd>(
        &self,
        simd: S,
        row: &mut Row,
        served: &mut [Block],
        copied: impl Fn(usize, f64x8<S>, f64x8<S>) -> f64x8<S>,
    ) {
        let (&Self { network, per_pair, m }, span) = (self, row.span());
        let zero = f64x8::splat(simd, 0.0);
        let unserved = (network.destinations as f64 - m) * per_pair;
        let (sources, relays) = (zero + network.sources as f64, zero + network.relays as f64);
        let mut n = f64x8::load_array(simd, std::array::from_fn(|lane| lane as f64))
            + sources
            + (LANES * row.first) as f64;
        let mut copied_before = zero;
        for (index, (block, served)) in
            span.clone().zip(row.blocks.iter_mut().zip(&mut served[span]))
        {
            let chance = f64x8::load_array(simd, *block);
            let givers = if network.relaying.relays_forward() { n } else { sources };
            let serving = chance * ((n + m) * unserved);
            let copying = copied(index, n, chance * ((givers + m) * per_pair * (relays - n)));
            let entering =
                copied_before.slide::<{ LANES - 1 }>(copying) + f64x8::load_array(simd, *served);
            (*block, *served) =
                ((chance - serving - copying + entering).to_array(), serving.to_array());
            (copied_before, n) = (copying, n + LANES as f64);
        }
        if copied_before[LANES - 1] > 0.0 {
            row.blocks.push(copied_before.slide::<{ LANES - 1 }>(zero).to_array());
        }
    }
}
