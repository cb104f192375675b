//! One smooth stretch of an ODE, which ends at an event.

use ode_solvers::continuous_output_model::ContinuousOutputModel;
use ode_solvers::dop_shared::OutputType;
use ode_solvers::{Dopri5, SVector, System};
use relaylab_model::Halt;

use crate::brent;

/// The error allowed per step. It leaves τ* and τ good to about ten digits.
const RELATIVE_TOLERANCE: f64 = 1e-12;

/// The two variables of a network without classes: its hazards, its shares or its co-states.
pub(super) type Pair = [f64; 2];

/// Where a leg starts, and the scales that its first step and its error are measured by.
#[derive(Clone, Copy)]
pub(super) struct Start<const N: usize = 2> {
    pub(super) time: f64,
    pub(super) state: [f64; N],
    pub(super) first_step: f64,
    /// A variable's error is relative down to this size.
    pub(super) smallest: f64,
}

/// The solution from a start to an event.
pub(super) struct Leg<const N: usize = 2> {
    start: Start<N>,
    pub(super) duration: f64,
    /// The solution as a function of the time since the start. There is none if the event had
    /// already happened at the start.
    model: Option<ContinuousOutputModel<f64, SVector<f64, N>>>,
}

/// The drift and the event, in the form that the integrator takes.
struct Equations<D, E>(D, E);

impl<const N: usize, D: Fn(f64, [f64; N]) -> [f64; N], E: Fn(f64, [f64; N]) -> f64>
    System<f64, SVector<f64, N>> for Equations<D, E>
{
    fn system(&self, time: f64, state: &SVector<f64, N>, drift: &mut SVector<f64, N>) {
        *drift = self.0(time, (*state).into()).into();
    }

    fn solout(&mut self, time: f64, state: &SVector<f64, N>, _: &SVector<f64, N>) -> bool {
        self.1(time, (*state).into()) <= 0.0
    }
}

impl<const N: usize> Leg<N>
where
    SVector<f64, N>: Default,
{
    /// Follows `drift` for as long as `event` is positive, and finds the end on the dense output.
    pub(super) fn integrate(
        start: Start<N>,
        drift: impl Fn(f64, [f64; N]) -> [f64; N],
        event: impl Fn(f64, [f64; N]) -> f64,
    ) -> Result<Self, Halt> {
        let mut leg = Self { start, duration: 0.0, model: None };
        let event = |elapsed: f64, state| event(start.time + elapsed, state);
        if event(0.0, start.state) <= 0.0 {
            return Ok(leg);
        }
        let equations = Equations(|elapsed: f64, state| drift(start.time + elapsed, state), &event);
        // The step control is Hairer's default. The equations are not stiff, so that test is off.
        let (safety, beta, shrink, grow, never, max_steps) = (0.9, 0.04, 0.2, 10.0, 1e300, 100_000);
        let mut model = ContinuousOutputModel::default();
        Dopri5::from_param(
            equations,
            0.0,
            never,
            0.0,
            start.state.into(),
            RELATIVE_TOLERANCE,
            RELATIVE_TOLERANCE * start.smallest,
            safety,
            beta,
            shrink,
            grow,
            never,
            start.first_step,
            max_steps,
            u32::MAX,
            OutputType::Continuous,
        )
        .integrate_with_continuous_output_model(&mut model)
        .map_err(|error| Halt::Integration(error.to_string()))?;
        (leg.duration, leg.model) = (model.bounds().1, Some(model));
        leg.duration = brent::root(|elapsed| event(elapsed, leg.after(elapsed)), 0.0, leg.duration);
        Ok(leg)
    }

    /// The state at a time since the start. A time outside the leg gives the state at its nearer
    /// end.
    pub(super) fn after(&self, elapsed: f64) -> [f64; N] {
        let state =
            self.model.as_ref().and_then(|model| model.evaluate(elapsed.clamp(0.0, self.duration)));
        state.map_or(self.start.state, Into::into)
    }

    /// The start of a leg that carries on from this one.
    pub(super) fn end(&self) -> Start<N> {
        Start {
            time: self.start.time + self.duration,
            state: self.after(self.duration),
            ..self.start
        }
    }

    /// The time and the state at `steps + 1` evenly spaced moments, from the start to the end.
    pub(super) fn samples(&self, steps: usize) -> impl Iterator<Item = (f64, [f64; N])> {
        let times = (0..=steps).map(move |step| self.duration * (step as f64 / steps as f64));
        times.map(|elapsed| (self.start.time + elapsed, self.after(elapsed)))
    }
}
