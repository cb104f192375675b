//! The rows and columns of the results, before anything is computed.

use std::collections::BTreeMap;

use relaylab_model::decimal::grouped;
use relaylab_model::results::{Cell, Column, Key, Measure, Point, Results, Row};
use relaylab_model::{Method, Policy, Request, Setting};
use relaylab_spec::{Experiment, Problem, Span};

use crate::work::effort;

/// Words that name a point of a sweep, to end a message with.
pub(super) fn place(point: &Point, axes: &[Column]) -> String {
    if axes.is_empty() {
        String::new()
    } else {
        format!(" (at the point {})", point.describe(axes))
    }
}

/// The request for a policy at a point by a method, or why there is none. No method means `auto`.
pub(super) fn request(
    experiment: &Experiment,
    point: &Point,
    policy: &Policy,
    method: Option<Method>,
) -> Result<Request, &'static str> {
    let (run, scenario) = (&experiment.run, &point.scenario);
    let mut request = Request {
        sampling: run.sampling,
        quantiles: run.quantiles.clone(),
        ..Request::new(scenario.clone(), policy.clone(), Method::Exact)
    };
    let obstacle = |method| policy.obstacle(method, scenario);
    request.method =
        method.unwrap_or_else(|| match (obstacle(Method::Exact), obstacle(Method::Simulate)) {
            (None, None) => effort::choose(&request),
            (Some(_), None) => Method::Simulate,
            (_, Some(_)) => Method::Exact,
        });
    obstacle(request.method).map_or(Ok(()), Err)?;
    if request.method.samples() && !request.draws() {
        request.sampling.replicates = 1;
    }
    let baseline = run.baseline.map(|index| &run.policies[index].value);
    let pairs = |baseline: &&Policy| {
        request.method.samples()
            && *baseline != policy
            && baseline.obstacle(request.method, scenario).is_none()
    };
    request.paired_with = baseline.filter(pairs).cloned();
    Ok(request)
}

pub(super) fn row(index: usize, point: &Point, request: Request) -> Row {
    let mut cells = Vec::with_capacity(point.cells.len() + 4);
    cells.extend_from_slice(&point.cells);
    cells.extend([
        (Column::Policy, request.policy.name().into()),
        (Column::Method, request.method.name().into()),
    ]);
    if let Some(Setting::Given(value)) = request.policy.setting() {
        cells.push((Column::PolicyValue, Cell::Number(value)));
    }
    if request.method.samples() {
        cells.push((Column::Replicates, Cell::Count(request.sampling.replicates)));
    }
    Row { point: index, request, cells }
}

fn refuse_too_large(
    request: &Request,
    point: &Point,
    axes: &[Column],
    span: &Span,
) -> Result<(), Problem> {
    let refusal = effort::request_refusal(request);
    refusal.map_or(Ok(()), |(cause, remedy)| {
        Err(Problem::new(span, cause + &place(point, axes), remedy))
    })
}

/// One row for each point, policy and method that apply to each other.
pub(super) fn of(experiment: &Experiment) -> Result<Results, Problem> {
    let (run, axes) = (&experiment.run, experiment.axes.concat());
    // The largest network is the likeliest to be refused, and may come last in a long sweep.
    if let Some(largest) =
        experiment.points.iter().max_by_key(|point| point.scenario.network.nodes())
    {
        for (policy, method) in run
            .policies
            .iter()
            .flat_map(|policy| run.methods.iter().map(move |method| (policy, method)))
        {
            if let Ok(request) = request(experiment, largest, &policy.value, method.value) {
                refuse_too_large(&request, largest, &axes, &method.span)?;
            }
        }
    }
    let mut rows: Vec<Row> = Vec::new();
    // How many points each policy and method skip, by reason.
    let mut skipped = BTreeMap::<(usize, usize, &str), usize>::new();
    for (index, point) in experiment.points.iter().enumerate() {
        for (p, policy) in run.policies.iter().enumerate() {
            let first = rows.len();
            for (m, method) in run.methods.iter().enumerate() {
                match request(experiment, point, &policy.value, method.value) {
                    Err(reason) => *skipped.entry((p, m, reason)).or_default() += 1,
                    // `auto` may choose a method that is listed too.
                    Ok(request)
                        if rows[first..].iter().any(|row| row.request.method == request.method) => {
                    }
                    Ok(request) => {
                        refuse_too_large(&request, point, &axes, &method.span)?;
                        rows.push(row(index, point, request));
                    }
                }
            }
        }
    }
    let notes = explain_gaps(experiment, &skipped)?;
    Ok(Results {
        columns: columns(experiment, &rows),
        axes,
        rows,
        notes: [experiment.notes.clone(), notes].concat(),
    })
}

/// An obstacle's cause and its remedy.
fn split(reason: &str) -> (&str, &str) {
    reason.split_once("; ").unwrap_or((reason, "remove it, or change the methods"))
}

/// A note for each pair that gave no row, or an error if a policy or a method gave none at all.
fn explain_gaps(
    experiment: &Experiment,
    skipped: &BTreeMap<(usize, usize, &str), usize>,
) -> Result<Vec<String>, Problem> {
    let (run, points) = (&experiment.run, experiment.points.len());
    let method_name = |m: usize| run.methods[m].value.map_or("auto", Method::name);
    let (mut by_policy, mut by_method) =
        (BTreeMap::<usize, usize>::new(), BTreeMap::<usize, usize>::new());
    let mut notes = Vec::new();
    for (&(p, m, reason), &count) in skipped {
        let (policy, method) = (&run.policies[p], method_name(m));
        let (cause, remedy) = split(reason);
        if *by_method.entry(m).and_modify(|sum| *sum += count).or_insert(count)
            == points * run.policies.len()
        {
            return Err(Problem::new(
                &run.methods[m].span,
                format!("the method `{method}` gives no row: {cause}"),
                remedy,
            ));
        }
        if *by_policy.entry(p).and_modify(|sum| *sum += count).or_insert(count)
            == points * run.methods.len()
        {
            // The first method that is listed is the one that the user most expected to apply.
            let mut reasons = skipped.keys().filter(|key| key.0 == p).map(|key| key.2);
            let (cause, remedy) = split(reasons.next().unwrap_or(reason));
            let cause = format!("the policy `{}` gives no row: {cause}", policy.value);
            return Err(Problem::new(&policy.span, cause, remedy));
        }
        let some = if count == points {
            String::new()
        } else {
            format!(" at {} of {} points", grouped(count as u64), grouped(points as u64))
        };
        notes.push(format!(
            "No row for {} by the method {method}{some}: {reason}.",
            policy.value.name()
        ));
    }
    notes.dedup();
    Ok(notes)
}

/// The standard columns, and those that the spec asks for.
pub(super) fn columns(experiment: &Experiment, rows: &[Row]) -> Vec<Column> {
    use Measure::{
        CostGap, Delivered, HeavyTail, LastCopyAt, LeftOut, OnTime, Phi, PrintedLimit, Reached,
        ScaledGap,
    };
    let run = &experiment.run;
    let is_set =
        |key| experiment.points.iter().any(|point| *point.get(Column::Key(key)) != Cell::Empty);
    let uses = |method| rows.iter().any(|row| row.request.method == method);
    let mut named = experiment.outputs.columns();
    named.extend(experiment.checks.iter().flat_map(|check| check.value.claim.columns()));
    let is_named = |measure| {
        named.contains(&Column::Measure(measure)) || named.contains(&Column::Error(measure))
    };
    let optional = [
        (CostGap, run.baseline.is_some()),
        (ScaledGap, run.baseline.is_some() && is_named(ScaledGap)),
        (OnTime, is_set(Key::Deadline)),
        (Delivered, is_set(Key::Deadline)),
        (Reached, uses(Method::Replay)),
        (Phi, is_set(Key::ProbeM) && is_set(Key::ProbeN)),
        (LastCopyAt, is_set(Key::ProbeM)),
        (PrintedLimit, uses(Method::Fluid) && is_named(PrintedLimit)),
        (LeftOut, uses(Method::Exact) && is_named(LeftOut)),
    ];
    let quantiles = run.quantiles.iter().map(|&level| Measure::quantile(level));
    let measures =
        optional.into_iter().filter(|entry| entry.1).map(|entry| entry.0).chain(quantiles);
    let samples = uses(Method::Simulate) || uses(Method::Replay);

    let mut columns = Column::STANDARD.to_vec();
    let keys = Key::ALL
        .iter()
        .filter(|&&key| !Column::STANDARD.contains(&Column::Key(key)) && is_set(key));
    columns.extend(keys.map(|&key| Column::Key(key)));
    for measure in measures {
        columns.push(Column::Measure(measure));
        columns.extend((samples && measure.has_error()).then_some(Column::Error(measure)));
    }
    // The finished results also get this column if any row needs it.
    columns.extend((samples && is_named(HeavyTail)).then_some(Column::Measure(HeavyTail)));
    columns
}
