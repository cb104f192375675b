//! A rule that depends on the state alone, in the form that `diagonal` and `grid` use.

use relaylab_model::expression::Program;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, State};

/// The most relays that can come to hold the packet under a rule. No path climbs above the one that
/// takes every copy as early as it can.
pub(super) fn most_relays(network: &Network, rule: &Rule) -> Result<u64, Halt> {
    /// Following that path costs a step for each node, so a larger network is taken to use them all.
    const MOST_FOLLOWED: u64 = 1_000_000;
    Ok(match rule {
        Rule::Threshold(planned) => planned.stopping_relays(0),
        Rule::Limit(most) => network.sources + network.empty_relays().min(*most),
        Rule::Custom(program) if network.nodes() <= MOST_FOLLOWED => {
            let mut n = network.sources;
            let rows =
                if program.sees_target() { network.needed() } else { network.destinations + 1 };
            for m in 0..rows {
                while program.copies(State { m, n }, 0.0)? {
                    n += 1;
                }
            }
            n
        }
        _ => network.relays,
    })
}

/// Copies while n is below a bound that depends on m. If there is a user's program, that gives the
/// chance of each such copy.
pub(super) struct Gate<'a> {
    /// The bound for each m below Mα. It is empty if they all equal `level`.
    stairs: Vec<f64>,
    /// The bound for every other m.
    level: f64,
    pub(super) program: Option<&'a Program>,
}

impl<'a> Gate<'a> {
    pub(super) fn new(network: &Network, rule: &'a Rule) -> Result<Self, Halt> {
        let level = |copies: u64| (network.sources + copies.min(network.empty_relays())) as f64;
        let (stairs, level, program) = match rule {
            Rule::Threshold(planned) => {
                (planned.staircase().map(|n| n as f64).collect(), level(0), None)
            }
            Rule::Limit(most) => (Vec::new(), level(*most), None),
            Rule::Custom(program) if !program.names_time() && !program.is_local() => {
                (Vec::new(), level(u64::MAX), Some(program))
            }
            Rule::Custom(_)
            | Rule::Until(_)
            | Rule::Protocol(..)
            | Rule::Adaptive { .. }
            | Rule::ByClass(_) => {
                return Err(Unsupported::Rule.into());
            }
        };
        Ok(Self { stairs, level, program })
    }

    /// The steps of work that it takes to build one. They are counted first, since it may be huge.
    pub(super) fn steps_to_build(rule: &Rule) -> usize {
        if let Rule::Threshold(planned) = rule { 100 * planned.needed() as usize } else { 0 }
    }

    /// The n at and above which nothing is copied, given m.
    #[inline]
    pub(super) fn bound(&self, m: u64) -> f64 {
        self.stairs.get(m as usize).copied().unwrap_or(self.level)
    }

    /// Fills in `bounds` and `shares` for the states of an anti-diagonal, from `first` towards more
    /// destinations. A share is the chance that a meeting leads to a copy. A program is evaluated
    /// only in states that can be visited, since it may have no value elsewhere.
    pub(super) fn bounds_along(
        &self,
        first: State,
        chances: &[f64],
        bounds: &mut Vec<f64>,
        shares: &mut Vec<f64>,
    ) -> Result<(), Halt> {
        bounds.clear();
        bounds.extend_from_slice(
            self.stairs.get(first.m as usize..first.m as usize + chances.len()).unwrap_or_default(),
        );
        bounds.resize(chances.len(), self.level);
        shares.resize(chances.len(), 1.0);
        let Some(program) = self.program else { return Ok(()) };
        for (step, (share, &chance)) in (0..).zip(shares.iter_mut().zip(chances)) {
            if chance > 0.0 {
                *share = program.chance(State { m: first.m + step, n: first.n - step }, 0.0)?;
            }
        }
        Ok(())
    }
}
