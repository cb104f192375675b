//! Which meetings with an empty relay copy, under a rule that does not depend on time.

use std::ops::Range;

use relaylab_model::classes::{
    ClassNetwork, ClassRule, ClassSet, Decisions, MAX_CLASSES, PerClass,
};
use relaylab_model::expression::Program;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule};

use super::lattice::Row;

/// Says whether a meeting with an empty relay leads to a copy.
pub(super) enum Gate<'a> {
    /// Copies to the relays of these classes, in every state.
    Open(ClassSet),
    /// Copies while n is below this number.
    Level(u64),
    /// Copies as a table says. The run of states that was last looked up is kept with its decision,
    /// since the next state is likely to lie in it too.
    Table(&'a Decisions, (Range<usize>, ClassSet)),
    /// Copies as a user's rule says. There is one program for each class.
    Programs(Vec<Program>),
}

/// A rule in the form that the solvers use: either the state or the time decides its copies.
pub(super) enum Control<'a> {
    State(Gate<'a>),
    /// Each class's stop time, at λ = 1.
    Time(PerClass<f64>),
}

impl<'a> Control<'a> {
    pub(super) fn of(network: &'a ClassNetwork, rule: &'a Rule) -> Result<Self, Halt> {
        let totals = network.totals();
        let timers =
            |times: PerClass<f64>| Self::Time(times.map(|time| time * totals.meeting_rate));
        Ok(Self::State(match rule {
            Rule::Until(time) => return Ok(timers([*time; MAX_CLASSES])),
            Rule::ByClass(ClassRule::Until(times)) => return Ok(timers(*times)),
            Rule::ByClass(ClassRule::ByState(table)) => Gate::Table(table, table.run_at(0)),
            Rule::Limit(0) => Gate::closed(),
            Rule::Limit(most) if *most >= network.most_copies() => Gate::Open(ClassSet::ALL),
            Rule::Limit(most) => Gate::Level(totals.sources + most),
            Rule::Custom(program) => Gate::Programs(program.by_class(network.classes())),
            Rule::Threshold(_) | Rule::Protocol(..) | Rule::Adaptive { .. } => {
                return Err(Unsupported::Rule.into());
            }
        }))
    }
}

impl Gate<'_> {
    pub(super) fn closed() -> Self {
        Self::Open(ClassSet::default())
    }

    /// The steps of work for asking it about one state.
    pub(super) fn steps(&self) -> usize {
        match self {
            Self::Open(_) => 0,
            Self::Level(_) | Self::Table(..) => 2,
            Self::Programs(programs) => programs[0].steps(),
        }
    }

    /// Whether it copies to a class in any state.
    pub(super) fn may_copy(&self, class: usize) -> bool {
        match self {
            Self::Open(classes) => classes.contains(class),
            Self::Level(_) | Self::Table(..) | Self::Programs(_) => true,
        }
    }

    /// Whether the chain must be followed past the target to count its copies. That is not needed
    /// for a class that is always copied to, since all its relays get the packet in the end.
    pub(super) fn has_late_copies(&self) -> bool {
        match self {
            Self::Open(_) | Self::Table(..) => false,
            Self::Level(_) => true,
            Self::Programs(programs) => !programs[0].sees_target(),
        }
    }

    /// The chance that a meeting with an empty relay of a class copies, in one state.
    #[inline(always)]
    pub(super) fn chance(&mut self, row: &Row, place: usize, class: usize) -> Result<f64, Halt> {
        let copies = match self {
            Self::Open(classes) => classes.contains(class),
            Self::Level(bound) => row.totals(place).n < *bound,
            Self::Table(table, run) => {
                if !run.0.contains(&row.state_index(place)) {
                    *run = table.run_at(row.state_index(place));
                }
                run.1.contains(class)
            }
            Self::Programs(programs) => return programs[class].chance(row.totals(place), 0.0),
        };
        Ok(f64::from(u8::from(copies)))
    }
}
