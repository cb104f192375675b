//! A user's rule for one network, and its evaluation at a meeting.

use serde::{Deserialize, Serialize};

use super::arithmetic::Value;
use super::interval::Interval;
use super::locals::{Local, Locals};
use super::parsed::Expression;
use super::syntax::{STACK, Step};
use crate::classes::Classes;
use crate::network::{Network, State};
use crate::scenario::Scenario;
use crate::watch::Halt;

/// A rule for one network, ready to run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// The policy's name with its parameters, by which a fault is blamed on it.
    label: String,
    /// The steps of `copy_if` and of `probability`. One that is not given has none.
    condition: Vec<Step>,
    probability: Vec<Step>,
    parameters: Vec<Value>,
    network: Network,
    /// The count of served destinations from which nothing is copied. It is `u64::MAX` if the rule
    /// does not see the target.
    stops_at: u64,
}

/// A set of possible meetings, given by the least and the greatest value of each input of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// The destinations that hold the packet.
    pub m: [u64; 2],
    /// The relays that hold the packet.
    pub n: [u64; 2],
    /// The time.
    pub time: [f64; 2],
    /// What the nodes know.
    pub locals: [Locals; 2],
}

impl Region {
    /// Stands for a time or a count that has no end. It is far past any that a run reaches.
    pub const ENDLESS: f64 = 1e40;

    /// The bounds on what the nodes know that hold at every meeting.
    pub const ANY_LOCALS: [Locals; 2] =
        [[0.0; Local::ALL.len()], [Self::ENDLESS; Local::ALL.len()]];

    /// The region of one state at time 0. It suits a rule that names neither the time nor anything
    /// local.
    pub fn at(State { m, n }: State) -> Self {
        Self { m: [m; 2], n: [n; 2], time: [0.0; 2], locals: Default::default() }
    }
}

impl Expression {
    /// The rule that copies where this holds, until the target is reached.
    pub fn bind(&self, scenario: &Scenario) -> Program {
        Program::new(String::new(), [Some(self), None], true, scenario, None)
    }
}

impl Program {
    pub(crate) fn new(
        label: String,
        parts: [Option<&Expression>; 2],
        sees_target: bool,
        scenario: &Scenario,
        fluid_stop_time: Option<f64>,
    ) -> Self {
        let [condition, probability] = parts
            .map(|part| part.map_or(Vec::new(), |part| part.steps_at(scenario, fluid_stop_time)));
        let network = *scenario.planned();
        let stops_at = if sees_target { network.needed() } else { u64::MAX };
        Self { label, condition, probability, parameters: Vec::new(), network, stops_at }
    }

    /// The same rule with these values of its parameters.
    pub fn with_parameters(&self, values: &[f64]) -> Self {
        Self { parameters: values.iter().copied().map(Value::given).collect(), ..self.clone() }
    }

    /// The same rule for the relays of each class, with their `relay_activity` filled in.
    pub fn by_class(&self, classes: &Classes) -> Vec<Self> {
        let for_class = |activity: f64| {
            let mut own = self.clone();
            let steps = own.condition.iter_mut().chain(&mut own.probability);
            for step in steps.filter(|step| **step == Step::RelayActivity) {
                *step = Step::Number(Value::given(activity));
            }
            own
        };
        classes.iter().map(|class| for_class(class.activity)).collect()
    }

    /// The values of its parameters.
    pub fn parameters(&self) -> Vec<f64> {
        self.parameters.iter().map(|value| value.number).collect()
    }

    fn has(&self, step: Step) -> bool {
        self.condition.contains(&step) || self.probability.contains(&step)
    }

    /// Whether the rule names `t`.
    pub fn names_time(&self) -> bool {
        self.has(Step::Time)
    }

    /// Whether the rule names `phi`.
    pub fn names_phi(&self) -> bool {
        self.has(Step::Phi)
    }

    /// Whether the rule names `n`, or `phi`, which depends on it.
    pub fn names_relays(&self) -> bool {
        self.has(Step::N) || self.has(Step::Phi)
    }

    /// Whether the rule names a count of the holders in the whole network.
    pub fn names_state(&self) -> bool {
        self.has(Step::M) || self.names_relays()
    }

    /// The steps of work that one evaluation counts as.
    pub fn steps(&self) -> usize {
        let weight = |step: &Step| if *step == Step::Phi { 50 } else { 3 };
        5 + self.condition.iter().chain(&self.probability).map(weight).sum::<usize>()
    }

    /// What it names of the things that a node knows.
    pub fn locals(&self) -> impl Iterator<Item = Local> {
        Local::ALL.into_iter().filter(|&local| self.has(Step::Local(local)))
    }

    /// Whether it names anything that a node knows about itself.
    pub fn is_local(&self) -> bool {
        self.locals().next().is_some()
    }

    /// Whether it has a `probability`.
    pub fn is_random(&self) -> bool {
        !self.probability.is_empty()
    }

    /// Whether it stops once the target is reached.
    pub fn sees_target(&self) -> bool {
        self.stops_at != u64::MAX
    }

    /// Whether it may copy in this state at this time, for a rule that names nothing local.
    #[inline]
    pub fn copies(&self, state: State, time: f64) -> Result<bool, Halt> {
        Ok(self.chance(state, time)? > 0.0)
    }

    /// [`Self::chance_knowing`], for a rule that names nothing local.
    #[inline]
    pub fn chance(&self, state: State, time: f64) -> Result<f64, Halt> {
        self.chance_knowing(state, time, &const { [0.0; Local::ALL.len()] })
    }

    /// The chance that a holder copies to an empty relay that it meets. It is 0 if no relay is
    /// empty, and once the target is reached if the rule sees that.
    #[inline]
    pub fn chance_knowing(&self, state: State, time: f64, locals: &Locals) -> Result<f64, Halt> {
        if state.m >= self.stops_at || state.n >= self.network.relays {
            return Ok(0.0);
        }
        let mut chance = 1.0;
        if !self.condition.is_empty() {
            chance = self.run(&self.condition, state, time, locals);
        }
        if self.is_random() && chance == 1.0 {
            chance = self.run(&self.probability, state, time, locals).clamp(0.0, 1.0);
        }
        if chance.is_nan() { Err(self.no_number(state, time, locals)) } else { Ok(chance) }
    }

    #[cold]
    fn no_number(&self, state: State, time: f64, locals: &Locals) -> Halt {
        let time = self.names_time().then_some(("t", time));
        let locals = self.locals().map(|local| (local.name(), locals[local as usize]));
        let others = time.into_iter().chain(locals).collect();
        Halt::NoNumber { rule: self.label.as_str().into(), state, others }
    }

    /// The error for this rule when it keeps refusing copies after the target, and cannot be shown
    /// to have stopped for good.
    pub fn endless(&self) -> Halt {
        Halt::Endless { rule: self.label.as_str().into() }
    }

    /// Evaluates some steps. A short rule gets a short stack, because clearing a full one would
    /// take much of its time. Every value after the first needs one step to push it and one to pop
    /// it, so 2k steps never hold more than k values.
    #[inline]
    fn run(&self, steps: &[Step], state: State, time: f64, locals: &Locals) -> f64 {
        const SHORT: usize = 8;
        if steps.len() <= 2 * SHORT {
            self.run_on::<SHORT>(steps, state, time, locals)
        } else {
            self.run_on::<STACK>(steps, state, time, locals)
        }
    }

    fn run_on<const ROOM: usize>(
        &self,
        steps: &[Step],
        state: State,
        time: f64,
        locals: &Locals,
    ) -> f64 {
        let mut stack = [Value::exact(0.0); ROOM];
        let mut height = 0;
        for &step in steps {
            let (taken, value) = match step {
                Step::Number(number) => (0, number),
                Step::M => (0, Value::exact(state.m as f64)),
                Step::N => (0, Value::exact(state.n as f64)),
                Step::Phi => (0, Value::exact(self.network.phi(state))),
                Step::Time => (0, Value::exact(time)),
                Step::Local(local) => (0, Value::exact(locals[local as usize])),
                Step::Parameter(index) => (0, self.parameters[index]),
                Step::Constant(_) | Step::FluidStopTime | Step::RelayActivity => {
                    (0, Value::exact(f64::NAN))
                }
                Step::Call(function) => (1, function.apply(stack[height - 1])),
                Step::Negate => (1, stack[height - 1].negated()),
                Step::Not => (1, Value::exact(1.0 - stack[height - 1].number)),
                Step::Apply(operator) => (2, operator.apply(stack[height - 2], stack[height - 1])),
                Step::Chain(operator) => {
                    stack[height - 2] = operator.apply(stack[height - 2], stack[height - 1]);
                    continue;
                }
            };
            stack[height - taken] = value;
            height = height - taken + 1;
        }
        stack[0].number
    }

    /// Bounds on the chance of a copy anywhere in a region, with each parameter anywhere between
    /// its value here and its value in `upper`. They may be wider than the truth.
    pub fn chances_within(&self, upper: &Self, region: &Region) -> [f64; 2] {
        if region.m[0] >= self.stops_at || region.n[0] >= self.network.relays {
            return [0.0; 2];
        }
        let [surely, possibly] = self.enclose(&self.condition, upper, region);
        if possibly == 0.0 {
            return [0.0; 2];
        }
        let [low, high] = self.enclose(&self.probability, upper, region);
        let is_sure =
            surely == 1.0 && region.m[1] < self.stops_at && region.n[1] < self.network.relays;
        [if is_sure { low } else { 0.0 }, high]
    }

    /// Bounds on what some steps yield, cut to [0, 1].
    fn enclose(&self, steps: &[Step], upper: &Self, region: &Region) -> [f64; 2] {
        if steps.is_empty() {
            return [1.0; 2];
        }
        let &Region { m, n, time, ref locals } = region;
        let mut stack = [Interval::exact([0.0; 2]); STACK];
        let mut height = 0;
        for &step in steps {
            let (taken, value) = match step {
                Step::Number(number) => (0, Interval(number, number)),
                Step::M => (0, Interval::exact(m.map(|count| count as f64))),
                Step::N => (0, Interval::exact(n.map(|count| count as f64))),
                // Φ falls in both counts.
                Step::Phi => (
                    0,
                    Interval::exact(
                        [1, 0].map(|end| self.network.phi(State { m: m[end], n: n[end] })),
                    ),
                ),
                Step::Time => (0, Interval::exact(time)),
                Step::Local(local) => (0, Interval::exact(locals.map(|end| end[local as usize]))),
                Step::Parameter(index) => {
                    (0, Interval(self.parameters[index], upper.parameters[index]))
                }
                Step::Constant(_) | Step::FluidStopTime | Step::RelayActivity => {
                    (0, Interval::UNKNOWN)
                }
                Step::Call(function) => (1, stack[height - 1].call(function)),
                Step::Negate => (1, stack[height - 1].negated()),
                Step::Not => (1, stack[height - 1].not()),
                Step::Apply(operator) => (2, stack[height - 2].apply(operator, stack[height - 1])),
                Step::Chain(operator) => {
                    stack[height - 2] = stack[height - 2].apply(operator, stack[height - 1]);
                    continue;
                }
            };
            stack[height - taken] = value;
            height = height - taken + 1;
        }
        let ends = stack[0].ends();
        if ends[0].is_nan() { [0.0, 1.0] } else { ends.map(|end| end.clamp(0.0, 1.0)) }
    }
}
