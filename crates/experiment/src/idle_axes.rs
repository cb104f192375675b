//! Refuses to sweep a key that no row uses. Its points would differ by their draws alone, and a
//! table would show that noise as if it were an effect.

use relaylab_model::policy::Needs;
use relaylab_model::{Method, Policy};

use crate::column::key::Origin;
use crate::column::{ClassKey, Column, Key};
use crate::point::Point;
use crate::problem::Problem;
use crate::run::Run;

/// Whether a policy's result at a point depends on a key, by this method.
type Uses = fn(&Point, &Policy, Method) -> bool;

/// Whether a row depends on the meeting rate that policies assume, which may differ from the true
/// one.
fn uses_planned_rate(point: &Point, policy: &Policy, method: Method) -> bool {
    let is_tuned_on_model = policy.is_tuned() && method != Method::Replay;
    policy.needs_meeting_rate() || is_tuned_on_model || !point.lacks(Key::ProbeM)
}

fn uses_true_rate(point: &Point, policy: &Policy, method: Method) -> bool {
    method != Method::Replay
        || (point.lacks(Key::AssumedMeetingRate) && uses_planned_rate(point, policy, method))
}

/// For a key that some rows do without: the test for a row that uses it, and how to get one.
fn usage(key: Key) -> Option<(Uses, &'static str)> {
    const REPLAY: &str = "add `replay` to `methods`";
    Some(match key {
        Key::MeetingRate | Key::ScaledMeetingRate => {
            (uses_true_rate, "add `simulate` to `methods`, since a replay has its own contacts")
        }
        Key::AssumedMeetingRate => {
            (uses_planned_rate, "add a policy that is worked out for a rate, such as `optimal`")
        }
        Key::CopyBudget => (
            |_, policy, _| policy.traits().needs == Needs::Budget || policy.names("copy_budget"),
            "add the policy `budget-timer`",
        ),
        Key::Start | Key::Horizon => (|_, _, method| method == Method::Replay, REPLAY),
        // The model takes its meeting rate from the movement, unless the spec gives one.
        _ if matches!(key.traits().origin, Origin::Mobility) => {
            (|point, _, method| method == Method::Replay || point.has_rate_of_contacts(), REPLAY)
        }
        Key::OfClass(_, ClassKey::Bandwidth | ClassKey::Own(Key::Buffer)) => (
            |point, _, _| point.scenario.traffic.is_some(),
            "add a [traffic], since a single packet has no size",
        ),
        Key::PacketSize => (
            |point, policy, _| {
                point
                    .scenario
                    .traffic
                    .as_ref()
                    .is_some_and(|it| it.takes_time() || it.has_finite_buffers())
                    || policy.names("size")
                    || policy.code().is_some()
            },
            "set `bandwidth` or `buffer`",
        ),
        _ => return None,
    })
}

impl Run {
    /// The first key along these axes that takes several values and that no row uses, with its error.
    pub fn idle_axis(&self, axes: &[Vec<Column>], points: &[Point]) -> Option<(Key, Problem)> {
        for column in axes.iter().flatten() {
            let Column::Key(key) = *column else { continue };
            let Some((uses, remedy)) = usage(key) else { continue };
            let mut rows = points.iter().flat_map(|point| self.rows_at(point)).peekable();
            if rows.peek().is_some()
                && !rows.any(|(point, policy, method)| uses(point, policy, method))
                && points.iter().any(|point| point.get(key) != points[0].get(key))
            {
                let cause = format!("`{key}` is swept, but no row uses it");
                let problem =
                    Problem::whole(cause, format!("give it one value, or none; or else {remedy}"));
                return Some((key, problem.about(&key.path())));
            }
        }
        None
    }

    /// The policies and methods that apply at a point. On the model, `auto` may take either of two.
    fn rows_at<'a>(
        &'a self,
        point: &'a Point,
    ) -> impl Iterator<Item = (&'a Point, &'a Policy, Method)> {
        let scenario = &point.scenario;
        let auto: &[Method] = match scenario.contacts {
            Some(_) => &[Method::Replay],
            None => &[Method::Exact, Method::Simulate],
        };
        let methods = self.methods.iter().flat_map(move |method| match &method.value {
            Some(method) => std::slice::from_ref(method),
            None => auto,
        });
        methods
            .flat_map(move |&method| self.policies.iter().map(move |it| (point, &it.value, method)))
            .filter(move |(_, policy, method)| policy.obstacle(*method, scenario).is_none())
    }
}
