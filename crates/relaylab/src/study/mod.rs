//! One spec on its way to a report: spec → jobs → outcomes → verdicts.

mod fill;
pub(crate) mod inquiry;
pub(crate) mod load;
mod outline;

use std::path::PathBuf;

use relaylab_model::results::{Point, Results};
use relaylab_model::verdict::Finding;
use relaylab_model::{Halt, Job, Outcome, Policy, Request, Scenario};
use relaylab_report::{Report, Subject};
use relaylab_spec::{Experiment, Problem, Source, Span, TraceReader};
use relaylab_verify::Audit;

use crate::Error;
use crate::store::reports;
use crate::work::{Engine, Stop, Unit, effort};

/// A spec that has passed every test that can be made before the work.
pub(crate) struct Study {
    /// The stem of its file's name.
    pub(crate) name: String,
    /// Its file. It is empty for a spec that was given as text.
    pub(crate) path: PathBuf,
    source: Source,
    /// Each `--set`, for the report to mention.
    overrides: Vec<String>,
    pub(crate) experiment: Experiment,
    outline: Results,
    audit: Audit,
    /// The jobs of the rows, then of the checks, then of the figures.
    pub(crate) units: Vec<Unit>,
    first_figure_job: usize,
}

/// What a study found.
pub(crate) struct Findings {
    pub(crate) results: Results,
    pub(crate) checks: Vec<Finding>,
    figures: Vec<Outcome>,
}

impl Study {
    pub(crate) fn new(
        name: &str,
        source: Source,
        overrides: &[String],
        traces: TraceReader,
    ) -> Result<Self, Error> {
        reports::refuse_name(name)?;
        let experiment =
            Experiment::read(&source, traces).map_err(|problem| explain(&source, &problem))?;
        let outline = outline::of(&experiment).map_err(|problem| explain(&source, &problem))?;
        let (name, overrides, audit) = (name.to_owned(), overrides.to_vec(), Audit::default());
        let mut study = Self {
            name,
            path: PathBuf::new(),
            source,
            overrides,
            experiment,
            outline,
            audit,
            units: Vec::new(),
            first_figure_job: 0,
        };
        study.plan().map_err(|problem| explain(&study.source, &problem))?;
        Ok(study)
    }

    fn plan(&mut self) -> Result<(), Problem> {
        let Experiment { points, axes, run, checks, .. } = &self.experiment;
        let policies: Vec<_> = run.policies.iter().map(|policy| policy.value.clone()).collect();
        let subject = relaylab_verify::Subject {
            points,
            axes,
            policies: &policies,
            baseline: run.baseline.map(|index| &policies[index]),
            is_auto: run.is_auto(),
            sampling: run.sampling,
            outline: &self.outline,
        };
        let mut jobs: Vec<Job> =
            self.outline.rows.iter().map(|row| row.request.clone().into()).collect();
        for check in checks {
            let planned = self.audit.add(&check.value, &subject).map_err(|refusal| {
                Problem::new(
                    &check.span,
                    format!("the check `{}` {}", check.value.name, refusal.cause),
                    refusal.remedy,
                )
            })?;
            refuse_too_large(planned, &check.span, &format!("the check `{}`", check.value.name))?;
            jobs.extend_from_slice(planned);
        }
        self.first_figure_job = jobs.len();

        let kinds: Vec<_> =
            checks.iter().map(|check| (&*check.value.name, check.value.kind.name)).collect();
        relaylab_report::preflight(&self.subject(), &self.outline, &kinds)?;
        let for_figures = relaylab_report::jobs(&self.subject(), &self.outline);
        refuse_too_large(&for_figures, &Span::default(), "a figure")?;
        self.units = jobs.into_iter().chain(for_figures).map(Unit::new).collect();
        Ok(())
    }

    fn subject(&self) -> Subject<'_> {
        let Experiment { title, description, run, outputs, .. } = &self.experiment;
        let (title, description) = (title.as_deref(), description.as_deref());
        Subject {
            name: &self.name,
            title,
            description,
            seed: run.sampling.seed,
            overrides: &self.overrides,
            outputs,
        }
    }

    fn conclude(&self, mut outcomes: Vec<Outcome>) -> Findings {
        let figures = outcomes.split_off(self.first_figure_job);
        let (rows, checks) = outcomes.split_at(self.outline.rows.len());
        let results = fill::results(&self.experiment, self.outline.clone(), rows);
        Findings { checks: self.audit.judge(checks, &results, rows), results, figures }
    }

    /// Lays out the tables, figures and macros. Some faults of a spec show only in the numbers.
    pub(crate) fn report<'a>(&'a self, found: &'a Findings) -> Result<Report<'a>, Error> {
        Report::new(&self.subject(), &found.results, &found.checks, &found.figures)
            .map_err(|problem| explain(&self.source, &problem))
    }

    /// The point that a job was made for.
    fn point_of(&self, job: &Job, request: &Request) -> Option<&Point> {
        let points = &self.experiment.points;
        let owner = self.units.iter().position(|unit| unit.involves(job))?;
        match self.outline.rows.get(owner) {
            Some(row) => Some(&points[row.point]),
            // The job of a check or a figure keeps its point's contacts only if it replays them.
            None => points.iter().find(|point| {
                let contacts =
                    request.scenario.contacts.as_ref().and(point.scenario.contacts.clone());
                Scenario { contacts, ..point.scenario.clone() } == request.scenario
            }),
        }
    }

    /// The fault of the spec that made a job halt, if the job is one of its rows'.
    fn blame(&self, job: &Job, halt: &Halt) -> Option<Error> {
        let (Job::Evaluate(request) | Job::Resolve(request)) = job else { return None };
        let run = &self.experiment.run;
        let point = self.point_of(job, request)?;
        let mut involved =
            [Some(&request.policy), request.paired_with.as_ref()].into_iter().flatten();
        let (policy, remedy) = match *halt {
            // The baseline runs beside each policy, so either may be the one that failed.
            Halt::NoNumber { state, time } => (
                involved.find(|policy| {
                    matches!(policy, Policy::Custom { copy_if, .. }
                        if copy_if.bind(&request.scenario).copies(state, time.unwrap_or(0.0)).as_ref() == Err(halt))
                })?,
                "guard the part that fails, as in \"m > 0 and n / m < 3\"",
            ),
            Halt::Unsupported(_) => {
                (&request.policy, "change the network, or use another policy or method")
            }
            Halt::Cancelled | Halt::Integration(_) => return None,
        };
        let span = &run.policies.iter().find(|placed| placed.value == *policy)?.span;
        let place = outline::place(point, &self.outline.axes);
        Some(explain(
            &self.source,
            &Problem::new(span, format!("in the policy `{policy}`, {halt}{place}"), remedy),
        ))
    }
}

fn explain(source: &Source, problem: &Problem) -> Error {
    Error::BadInput(source.explain(problem))
}

fn refuse_too_large(jobs: &[Job], span: &Span, owner: &str) -> Result<(), Problem> {
    let refusal = jobs.iter().find_map(effort::refusal);
    refusal.map_or(Ok(()), |cause| {
        Err(Problem::new(
            span,
            format!("{owner} cannot be computed: {cause}"),
            "use fewer nodes or replicates, or move it to a spec with smaller networks",
        ))
    })
}

/// Why work on some studies stopped, shown in the spec that is at fault if one is.
pub(crate) fn explain_stop(studies: &[Study], stop: Stop) -> Error {
    let blamed = match &stop {
        Stop::Job(job, halt) => studies.iter().find_map(|study| study.blame(job, halt)),
        Stop::Other(_) => None,
    };
    blamed.unwrap_or_else(|| stop.into())
}

/// Does the work of several studies together, so that no core waits at the end of each.
pub(crate) fn run(studies: &[Study], engine: &Engine) -> Result<Vec<Findings>, Error> {
    let outcomes = engine.run(studies.iter().flat_map(|study| &study.units));
    let mut outcomes = outcomes.map_err(|stop| explain_stop(studies, stop))?.into_iter();
    Ok(studies
        .iter()
        .map(|study| study.conclude(outcomes.by_ref().take(study.units.len()).collect()))
        .collect())
}

/// Lays out every study's report, so that a fault in the last one is met before any is written.
pub(crate) fn reports<'a>(
    studies: &'a [Study],
    found: &'a [Findings],
) -> Result<Vec<Report<'a>>, Error> {
    studies.iter().zip(found).map(|(study, found)| study.report(found)).collect()
}
