//! Makes valid policies from a rule that a user wrote.

use relaylab_model::expression::{self, Expression, Kind, SyntaxError, SyntaxFault};
use relaylab_model::own_rule::{MAX_TUNED, Parameter, Setting};
use relaylab_model::{OwnRule, Policy};
use relaylab_wording::{grouped, quoted, shortest};

use crate::column::ParameterName;
use crate::explain::{Explain, words_of_rules};
use crate::policies::is_reserved;
use crate::problem::{Problem, did_you_mean};

/// The most parameters of one rule.
const MAX_PARAMETERS: usize = 32;
/// The most combinations of their values. Each becomes a policy.
const MAX_COMBINATIONS: usize = 500_000;

/// The key that a problem with a parameter has. Its item is the parameter's index.
pub const PARAMETERS: &str = "parameters";

/// A rule as a user gives it. The fields are its keys in a spec.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenRule {
    /// Its name in results.
    pub name: String,
    /// A condition.
    pub copy_if: Option<String>,
    /// An expression for a number.
    pub probability: Option<String>,
    /// Each name, with the settings to try.
    pub parameters: Vec<(String, Vec<Setting>)>,
    /// Whether it stops at the target. By default it does if it names `m` or `phi`, since no other
    /// rule can know that the target is reached.
    pub sees_target: Option<bool>,
}

impl WrittenRule {
    /// The rule of this name with nothing else given yet.
    pub fn new(name: &str) -> Self {
        let name = name.to_owned();
        Self { name, copy_if: None, probability: None, parameters: Vec::new(), sees_target: None }
    }

    /// A policy for each combination of the parameters' settings. The last varies fastest.
    ///
    /// A problem's key is a field's name, or empty. If the fault is in an expression, its span
    /// counts from the start of that expression.
    pub fn policies(&self) -> Result<Vec<Policy>, Problem> {
        let name = &self.name;
        if name.trim().is_empty() || name.contains(char::is_control) || is_reserved(name) {
            let remedy = "choose a name on one line that no built-in policy has";
            return Err(Problem::of("name", format!("cannot be `{name}`"), remedy));
        } else if self.copy_if.is_none() && self.probability.is_none() {
            let cause = format!("the rule `{name}` needs `copy_if` or `probability`");
            return Err(Problem::whole(cause, "add one, as in `copy_if = \"phi > 0\"`"));
        }
        let combinations = self.combinations()?;
        let copy_if = self.parse("copy_if", &self.copy_if, Kind::Condition)?;
        let probability = self.parse("probability", &self.probability, Kind::Number)?;
        let counts_served = copy_if.iter().chain(&probability).any(Expression::counts_served);
        let sees_target = self.sees_target.unwrap_or(counts_served);
        let form = OwnRule {
            name: name.clone(),
            copy_if,
            probability,
            parameters: Vec::new(),
            sees_target,
        };
        if let Some(unused) = (0..self.parameters.len()).find(|&index| form.uses_of(index) == 0) {
            return Err(self.blame(
                unused,
                "is never used",
                "name it in `copy_if` or `probability`, or remove it",
            ));
        }
        let policy = |combination: usize| {
            let mut stride = combinations;
            let parameters = self.parameters.iter().map(|(name, settings)| {
                stride /= settings.len();
                Parameter {
                    name: name.clone(),
                    setting: settings[combination / stride % settings.len()],
                }
            });
            Policy::own(OwnRule { parameters: parameters.collect(), ..form.clone() })
        };
        Ok((0..combinations).map(policy).collect())
    }

    fn blame(&self, index: usize, complaint: &str, remedy: impl Into<String>) -> Problem {
        let cause = format!("the parameter `{}` {complaint}", self.parameters[index].0);
        Problem::whole(cause, remedy).about(PARAMETERS).in_item(index)
    }

    /// Checks the parameters, and counts the combinations of their settings.
    fn combinations(&self) -> Result<usize, Problem> {
        let (mut combinations, mut tuned) = (1usize, 0);
        for (index, (name, settings)) in self.parameters.iter().enumerate() {
            let refuse = |complaint: &str, remedy: &str| Err(self.blame(index, complaint, remedy));
            combinations = combinations.saturating_mul(settings.len());
            tuned += usize::from(settings.iter().any(|it| matches!(it, Setting::Best(_))));
            let is_empty = |it: &&Setting| matches!(it, Setting::Best([low, high]) if low >= high);
            let is_sound = |value: f64| value.abs() <= 1e30;
            if index == MAX_PARAMETERS {
                return refuse(
                    &format!("is past the limit of {MAX_PARAMETERS}"),
                    "write some values into the rule",
                );
            } else if expression::is_reserved(name) {
                return refuse("shadows a name that every rule has", "give it another name");
            } else if ParameterName::new(name).is_none() {
                let most = ParameterName::MOST_BYTES;
                let remedy =
                    format!("use up to {most} letters, digits and `_`, and start with a letter");
                return refuse("has no name that a rule can use", &remedy);
            } else if !settings.iter().flat_map(|it| it.span()).all(is_sound) {
                return refuse("is out of range", "write numbers from -1e30 to 1e30");
            } else if let Some([low, high]) =
                settings.iter().find(is_empty).map(|it| it.span().map(shortest))
            {
                let complaint = format!("has an empty span, from {low} to {high}");
                return refuse(
                    &complaint,
                    "write a lower end and then a higher one, or one number",
                );
            } else if tuned > MAX_TUNED {
                let complaint = format!("is past the limit of {MAX_TUNED} that are tuned at once");
                return refuse(&complaint, "give it a value, or a list of values");
            } else if combinations > MAX_COMBINATIONS {
                let most = grouped(MAX_COMBINATIONS as u64);
                let complaint = format!("makes more combinations than the limit of {most}");
                return refuse(
                    &complaint,
                    "use fewer values, or tune it with { best = [low, high] }",
                );
            }
        }
        Ok(combinations)
    }

    fn parse(
        &self,
        key: &str,
        text: &Option<String>,
        kind: Kind,
    ) -> Result<Option<Expression>, Problem> {
        let names: Vec<&str> = self.parameters.iter().map(|parameter| &*parameter.0).collect();
        let explain = |SyntaxError { place, fault }| {
            let remedy = match &fault {
                SyntaxFault::Name(name) => {
                    let mut known = names.clone();
                    known.extend(words_of_rules().map(|word| -> &str { word }));
                    did_you_mean(name, &known).unwrap_or_else(|| {
                        format!("give it in `parameters`, or use one of {}", quoted(&known, ", "))
                    })
                }

                SyntaxFault::NotANumber if kind == Kind::Number => {
                    "write the chance here, and the condition in `copy_if`".to_owned()
                }
                other => other.remedy(),
            };
            Problem::new(&place, format!("in `{key}`, {}", fault.cause()), remedy).about(key)
        };
        text.as_ref()
            .map(|text| Expression::parse_as(text, kind, &names).map_err(explain))
            .transpose()
    }
}
