//! A user's own rule, for the library's users.

use relaylab_experiment::Problem;
use relaylab_experiment::own_rules::WrittenRule;
use relaylab_model::Policy;
use relaylab_model::own_rule::Setting;

/// A rule of your own, for [`Policy::Rule`](crate::Policy::Rule). Each method sets the key of the
/// same name in a spec's rule.
///
/// ```
/// # use relaylab_api::{self as relaylab, Network, Policy, Rule};
/// let builder = Network::builder().destinations(15).relays(50).sources(10).target(0.8);
/// let network = builder.meeting_rate(0.001).copy_cost(1.0).build()?;
/// let rule = Rule::new().copy_if("n < sources + c").best_parameter("c", 0.0, 40.0);
/// let tuned = network.solve(&Policy::Rule(rule))?;
/// assert_eq!(Some(tuned.tuned_parameters[0]), network.solve(&Policy::BestCopyLimit)?.tuned_value);
/// # Ok::<(), relaylab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Rule(WrittenRule);

impl Default for Rule {
    fn default() -> Self {
        Self::new()
    }
}

impl Rule {
    /// Starts a rule, which needs a condition, a probability or both.
    pub fn new() -> Self {
        Self(WrittenRule::new("the rule"))
    }

    /// Copies only where a condition such as `"t <= 50 and hops < 3"` holds.
    pub fn copy_if(self, condition: impl Into<String>) -> Self {
        Self(WrittenRule { copy_if: Some(condition.into()), ..self.0 })
    }

    /// Copies with this chance: a number, or an expression such as `"1 / n"`. It is cut to [0, 1].
    pub fn probability(self, chance: impl ToString) -> Self {
        Self(WrittenRule { probability: Some(chance.to_string()), ..self.0 })
    }

    /// Adds a parameter with this value, which the expressions may then name.
    pub fn parameter(self, name: &str, value: f64) -> Self {
        self.with(name, Setting::Given(value))
    }

    /// Adds a parameter that is tuned to the value of least cost from `low` to `high`. The answer
    /// has that value among its [`tuned_parameters`](crate::Answer::tuned_parameters). Up to three
    /// parameters can be tuned at once.
    pub fn best_parameter(self, name: &str, low: f64, high: f64) -> Self {
        self.with(name, Setting::Best([low, high]))
    }

    /// Whether the rule stops once the target is reached, which no real node can see. Otherwise it
    /// keeps copying after that and pays for those copies, as a timer does. By default it stops if
    /// it names `m` or `phi`.
    pub fn sees_target(self, sees_target: bool) -> Self {
        Self(WrittenRule { sees_target: Some(sees_target), ..self.0 })
    }

    fn with(mut self, name: &str, setting: Setting) -> Self {
        self.0.parameters.retain(|known| known.0 != name);
        self.0.parameters.push((name.to_owned(), vec![setting]));
        self
    }

    pub(crate) fn policy(&self) -> Result<Policy, Problem> {
        let policies = self.0.policies().map_err(|mut problem| {
            if matches!(&*problem.key, "copy_if" | "probability") {
                problem.cause += &format!(" (at byte {})", problem.span.start);
            }
            problem
        });
        // Each parameter has one setting, so there is one combination.
        Ok(policies?.remove(0))
    }
}
