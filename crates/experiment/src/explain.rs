//! Words for the model's own errors. They stand here because the model's sources are part of the
//! cache's key, and rewording a message must not empty anyone's cache.

use relaylab_model::Halt;
use relaylab_model::applicability::Obstacle;
use relaylab_model::code::HookFault;
use relaylab_model::expression::{self, Expected, MAX_DEPTH, SyntaxFault};
use relaylab_model::network::{MAX_NODES, NetworkError};
use relaylab_model::scenario::Contacts;
use relaylab_model::watch::{RuleFault, Unsupported};
use relaylab_wording::{brief, grouped, shortest};

use crate::problem::suggestion;

/// An error that can be put into words.
pub trait Explain {
    /// What is wrong, in lower case and with no full stop.
    fn cause(&self) -> String;
    /// What to do about it.
    fn remedy(&self) -> String;
}

impl Explain for NetworkError {
    fn cause(&self) -> String {
        match *self {
            Self::NoDestinations => "a network needs at least one destination".into(),
            Self::NoSources => "a network needs at least one source".into(),
            Self::TooManySources { sources, relays } => {
                format!("there are {sources} sources but only {relays} relays")
            }
            Self::TooManyNodes { destinations, relays } => {
                let [nodes, most] = [destinations.saturating_add(relays), MAX_NODES].map(grouped);
                format!("{nodes} nodes are past the limit of {most}")
            }
            Self::Target(target) => {
                format!("the target is {}, but it must be above 0 and at most 1", shortest(target))
            }
            Self::MeetingRate(rate) => format!(
                "the meeting rate is {}, but it must be positive, from 1e-30 to 1e30",
                shortest(rate)
            ),
            Self::CopyCost(cost) => format!(
                "the copy cost is {}, but it must be 0 or positive, from 1e-30 to 1e30",
                shortest(cost)
            ),
        }
    }

    fn remedy(&self) -> String {
        match *self {
            Self::NoDestinations => "raise it until there is at least one destination".into(),
            Self::NoSources => {
                "raise it until at least one relay holds the packet at time 0".into()
            }
            Self::TooManySources { .. } => {
                "the sources are among the relays: lower the sources or raise the relays".into()
            }
            Self::TooManyNodes { .. } => {
                "the `fluid` method gives the limit of large networks from a small one".into()
            }
            Self::Target(target) if target > 1.0 && target <= 100.0 => format!(
                "the target is a share, not a percentage or a count: for {target}% write {}",
                brief(target / 100.0, 12)
            ),
            Self::Target(_) => "write the share of the destinations to reach, such as 0.8".into(),
            Self::MeetingRate(_) => {
                "write how often one pair meets per unit of time, such as 0.001".into()
            }
            Self::CopyCost(_) => "write the delay that one copy is worth, such as 1".into(),
        }
    }
}

const NEVER_ARRIVES: &str = "the fluid limit never reaches a target of 1";

/// An obstacle's cause, and its remedy unless the general one will do.
fn words(obstacle: Obstacle) -> (String, Option<&'static str>) {
    let (cause, remedy) = match obstacle {
        Obstacle::ManyPackets => (
            "it answers for one packet alone, and [traffic] has many",
            Some("use `replay` on a trace or on movement, or `simulate` for Poisson meetings"),
        ),
        Obstacle::InstantMeetings => (
            "Poisson meetings take no time, so nothing can be sent over them at a `bandwidth`",
            Some("remove `bandwidth`, or use `replay` with a [trace] or [mobility]"),
        ),
        Obstacle::AdaptiveUnderLoad => (
            "`adaptive` sets the timer of one packet that has the network to itself, so it cannot \
             run under [traffic]",
            Some("use `best-timer`, which is tuned under the load"),
        ),
        Obstacle::NoFluidStopTime => {
            ("τ* is undefined for a target of 1", Some("use the policy `best-timer`"))
        }
        Obstacle::FluidNeverArrives => {
            (NEVER_ARRIVES, Some("use `exact`, and `best-timer` for a timer"))
        }
        Obstacle::NothingToReplay => ("there is no [trace] or [mobility] to replay", None),
        Obstacle::ClassesOfContacts => {
            ("the model knows nothing of how these classes meet", Some("use `replay`"))
        }
        Obstacle::UnequalRates => {
            ("only `simulate` can give nodes unequal rates, as `rate_spread` asks", None)
        }
        Obstacle::NoFluidLimit => {
            ("this policy has no fluid limit", Some("use `exact` or `simulate`"))
        }
        Obstacle::SampledName("router") => {
            ("a router in code can only be sampled", Some("use `simulate`"))
        }
        Obstacle::SampledName(name) => {
            let cause = format!("a rule that names `{name}` can only be sampled");
            return (cause, Some("use `simulate`"));
        }
        Obstacle::ClassesApart => (
            "this policy follows each node, and needs every two nodes to meet",
            Some("raise `mixing` and each `activity` above 0"),
        ),
        Obstacle::FollowsNodes => {
            ("this policy depends on what each node holds", Some("use `simulate`"))
        }
        Obstacle::OnlyABound => ("this policy is a bound, which only `exact` computes", None),
        Obstacle::BoundForTrueRate => (
            "this policy is a bound for the true rate",
            Some("remove it, or `assumed_meeting_rate`"),
        ),
    };
    (cause.into(), remedy)
}

impl Explain for Obstacle {
    fn cause(&self) -> String {
        words(*self).0
    }

    fn remedy(&self) -> String {
        words(*self).1.unwrap_or("remove it, or change the methods").into()
    }
}

/// An obstacle's cause and remedy, as the end of a note on a row that was left out.
pub fn remark(obstacle: Obstacle) -> String {
    match words(obstacle) {
        (cause, Some(remedy)) => format!("{cause}; {remedy}"),
        (cause, None) => cause,
    }
}

impl Explain for Halt {
    fn cause(&self) -> String {
        match self {
            Self::Cancelled => "interrupted".into(),
            Self::Rule { fault, .. } => fault.cause(),
            Self::Unsupported(what) => match what {
                Unsupported::Rule => "this method cannot run this policy",
                Unsupported::TargetOfOne => NEVER_ARRIVES,
                Unsupported::TooManySteps => {
                    "the exact distribution of the delay is past the limit of 16,777,216 steps, so simulate it"
                }
                Unsupported::TooManyStates => "the classes have too many states to solve exactly",
                Unsupported::UnsettledStopTimes => {
                    "the search for the fluid stop times of the classes did not settle"
                }
                Unsupported::TooManyNodes => {
                    "nodes are followed one by one only up to the limit of 10,000,000"
                }
                Unsupported::TooManyTransfers => {
                    "`keep_transfers` would write more than the limit of 50,000,000 rows"
                }
                Unsupported::Contacts => "these contacts do not fit the network",
            }
            .into(),
            Self::Integration(why) => format!("the fluid equations could not be integrated: {why}"),
        }
    }

    fn remedy(&self) -> String {
        match self {
            Self::Cancelled => "run it again",
            Self::Rule { fault, .. } => return fault.remedy(),
            Self::Unsupported(Unsupported::TooManyTransfers) => {
                "use fewer replicates, packets or policies, or run one spec at a time"
            }
            Self::Unsupported(_) | Self::Integration(_) => {
                "change the network, or use another policy or method"
            }
        }
        .into()
    }
}

impl Explain for RuleFault {
    fn cause(&self) -> String {
        match self {
Self::Hook(HookFault { hook, now, replicate, error }) => format!("`{hook}` failed in replicate {replicate} at the time {}: {error}", shortest(*now)),
            Self::NoNumber { state, others } => {
                let others = others.iter().map(|(name, value)| format!(", {name} = {}", shortest(*value)));
                let others: String = others.collect();
                format!("the rule yields no number at m = {}, n = {}{others}", state.m, state.n)
            }
            Self::NoValue { formula, place: None } => format!("`{formula}` yields no number"),
            Self::NoValue { formula, place: Some((node, time)) } => {
                format!("`{formula}` yields no number at node {node}, at time {}", shortest(*time))
            }
            Self::HalfLife(key, time) => format!("`{key}` is {}, but it must be positive", shortest(*time)),
            Self::Endless => {
                "the rule keeps refusing copies after the target, but may never stop for good, so its \
                 copies cannot be counted"
                    .into()
            }
            Self::Lost(time) => format!(
                "a replicate discards its last copy at time {}, before any destination has it, so the \
                 mean delay is infinite",
                brief(*time, 4)
            ),
        }
    }

    fn remedy(&self) -> String {
        match self {
            Self::NoNumber { .. } => "guard the part that fails, as in \"m > 0 and n / m < 3\"",
            Self::NoValue { .. } => {
                "look for a division by zero, an overflow or a logarithm of 0, and guard it, as in \
                 \"if(b > 0, a / b, 0)\""
            }
            Self::HalfLife(..) => "write a time such as 600 or \"2h\", or remove it for no decay",
            Self::Endless => {
                "give it an age at which it stops, as in \"… and t <= 1000\", or have it stop at the \
                 target with `sees_target = true`"
            }
Self::Hook(_) => "mend the router",
            Self::Lost(_) => {
                "have the source keep its copy, as in \"hops > 0 and …\", or add [traffic] with a \
                 `ttl`, after which a packet counts as missed"
            }
        }
        .into()
    }
}

impl Explain for SyntaxFault {
    fn cause(&self) -> String {
        match self {
            Self::Character(character) => format!("`{character}` has no meaning in a rule"),
            Self::Number(text) => format!("`{text}` is not a number"),
            Self::Name(name) => format!("unknown name `{name}`"),
            Self::Misplaced(name) => format!("`{name}` has no meaning here"),
            Self::Undeclared(name) => format!("`{name}` is never declared"),
            Self::NeedsIndex(name) => {
                format!("`{name}` has a number for each node, so it needs an index")
            }
            Self::NotATable(name) => format!("`{name}` is one number, so it takes no index"),
            Self::NotATarget(name) => format!("`{name}` cannot be set here"),
            Self::Choice => "`if` takes a condition and two values".into(),
            Self::Expected(Expected::Index) => "expected one word in brackets here".into(),
            Self::Expected(Expected::Assignment) => "expected a name, `=` and a formula".into(),
            Self::Function(name) => format!("unknown function `{name}`"),
            Self::TooManyArguments => "this function takes one number".into(),
            Self::TooFewArguments => "this function takes two numbers or more".into(),
            Self::Expected(Expected::Open) => "expected `(` after the name of a function".into(),
            Self::Expected(Expected::OperatorOrEnd) => {
                "expected an operator, or the end of the rule, here".into()
            }
            Self::Expected(Expected::Operand) => "expected a number, a name or `(` here".into(),
            Self::Expected(Expected::Close) => "expected `)` here".into(),
            Self::NotACondition => "this is a number, but a comparison is needed here".into(),
            Self::NotANumber => "this is a comparison, but a number is needed here".into(),
            Self::TooDeep => format!("the rule is nested deeper than the limit of {MAX_DEPTH}"),
        }
    }

    fn remedy(&self) -> String {
        match self {
            Self::Name(_) | Self::Misplaced(_) | Self::Undeclared(_) | Self::NotATarget(_) => {
                "use a name that is valid here".into()
            }
            Self::NotATable(_) => "remove the index".into(),
            Self::NeedsIndex(_) | Self::Expected(Expected::Index) | Self::Character('[' | ']') => {
                "only a memory with `for_each_node` takes an index, as in \"relay.last[destination]\"".into()
            }
            Self::Choice => "write it as in \"if(hops > 0, 1, 0)\"".into(),
            Self::Expected(Expected::Assignment) => {
                "write one assignment in each string, as in \"node.met = node.met + 1\"".into()
            }
            Self::Function(name) => suggestion(name, expression::functions()),
            Self::TooManyArguments | Self::TooFewArguments | Self::Expected(Expected::Open) => {
                "call a function as in \"log(n)\" or \"min(m, 2.5)\"".into()
            }
            Self::Character('=') => "write `==` to compare".into(),
            Self::Character('&' | '|' | '!') => "write `and`, `or` and `not` as words".into(),
            Self::Character(',') => {
                "write a decimal point; a comma stands only within `min`, `max` and `if`".into()
            }
            Self::Number(_) => "write `*` to multiply, as in `2 * m`; the units of time are s, min, h and d".into(),
            Self::TooDeep => "write it with fewer parentheses".into(),
            Self::Character(_) | Self::Expected(_) | Self::NotACondition | Self::NotANumber => {
                "a rule compares numbers, as in \"phi > 0 and t <= 20\"".into()
            }
        }
    }
}

/// What is replayed, as a noun.
pub fn noun(contacts: &Contacts) -> &'static str {
    match contacts {
        Contacts::Trace(_) => "trace",
        Contacts::Mobility(_) => "movement",
    }
}
