//! The routers, one in each file, and the one place that picks among them.

mod adaptive;
mod by_class;
mod coded;
mod limit;
mod maxprop;
mod past;
mod prophet;
mod rule;
mod spray;
mod threshold;
mod timer;

use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, PolicyKind, Rule};

use super::router::{Router, Setting};

/// Something that is built around a router, and so is compiled for each.
pub(super) trait AroundRouter: Sized {
    type Built;

    fn build(self, router: impl Router) -> Self::Built;

    /// The same for a router that can only run a lone packet.
    fn build_for_one(self, _router: impl Router) -> Option<Self::Built> {
        None
    }
}

/// Builds something around the router of a rule.
pub(super) fn with_router<A: AroundRouter>(
    rule: &Rule,
    setting: &Setting,
    around: A,
) -> Result<A::Built, Halt> {
    Ok(match *rule {
        Rule::Threshold(planned) => around.build(threshold::Threshold::new(planned, setting)),
        Rule::Until(stop) => around.build(timer::Timer { stop }),
        Rule::Limit(most) => around.build(limit::Limit { most }),
        Rule::Custom(ref program) if let Some(code) = &program.conduct().router => {
            around.build(coded::Hooks::new(program, code, setting))
        }
        Rule::Custom(ref program) if program.is_plain() => {
            around.build(rule::OwnRule::<()>::new(program, setting)?)
        }
        Rule::Custom(ref program) => {
            around.build(rule::OwnRule::<rule::Record>::new(program, setting)?)
        }
        Rule::Protocol(PolicyKind::Spray, tokens) => {
            around.build(spray::Spray::new(tokens as u64, setting))
        }
        Rule::Protocol(PolicyKind::Prophet, time_unit) => {
            around.build(prophet::Prophet::new(time_unit, setting))
        }
        Rule::Protocol(PolicyKind::MaxProp, _) => around.build(maxprop::MaxProp::new(setting)),
        Rule::Adaptive { history, ref timers } => around
            .build_for_one(adaptive::Adaptive::new(history, timers.clone(), setting))
            .ok_or(Unsupported::Rule)?,
        Rule::ByClass(ref rule) => (setting.scenario.class_network())
            .and_then(|network| {
                around.build_for_one(by_class::ByClass::new(rule, &network, setting))
            })
            .ok_or(Unsupported::Rule)?,
        Rule::Protocol(..) => return Err(Unsupported::Rule.into()),
    })
}
