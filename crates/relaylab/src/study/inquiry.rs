//! One point, asked about in rounds. It is for a caller whose next question depends on the last
//! answer, and who writes no report.

use relaylab_model::results::{Column, Measure, Point, Results, Row};
use relaylab_model::{Method, Policy, Request};
use relaylab_spec::{Experiment, Source, TraceReader};

use super::{explain, fill, outline};
use crate::Error;
use crate::work::{Engine, Unit, effort};

/// A valid spec, of which only its one point and the sampling matter.
pub(crate) struct Inquiry(Experiment);

impl Inquiry {
    pub(crate) fn new(source: &Source, traces: TraceReader) -> Result<Self, Error> {
        let experiment =
            Experiment::read(source, traces).map_err(|problem| explain(source, &problem))?;
        if experiment.points.len() > 1 {
            let remedy = "give one; to compare several, list them in a spec and use `relaylab run`";
            return Err(Error::bad_input("a plan is for one horizon, and not for several", remedy));
        }
        Ok(Self(experiment))
    }

    pub(crate) fn point(&self) -> &Point {
        &self.0.points[0]
    }

    /// How its trace was read and is played.
    pub(crate) fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The request for `always` by a method, to make others from.
    pub(crate) fn request(&self, method: Method) -> Request {
        let scenario = &self.point().scenario;
        outline::request(&self.0, self.point(), &Policy::Always, Some(method))
            .unwrap_or_else(|_| Request::new(scenario.clone(), Policy::Always, method))
    }

    /// About how long a request takes on one core, with the search that its policy needs.
    pub(crate) fn seconds(request: &Request) -> f64 {
        Engine::default().backlog(Unit::new(request.clone().into()).tasks()).seconds_on(1)
    }

    /// One row for each request, as `results.csv` would have it.
    pub(crate) fn answer(&self, requests: &[Request], engine: &Engine) -> Result<Vec<Row>, Error> {
        if let Some((cause, _)) = requests.iter().find_map(effort::request_refusal) {
            return Err(Error::bad_input(cause, "use fewer nodes or replicates"));
        }
        let units: Vec<Unit> =
            requests.iter().map(|request| Unit::new(request.clone().into())).collect();
        let outcomes = engine.run(units.iter())?;
        let rows: Vec<_> =
            requests.iter().map(|request| outline::row(0, self.point(), request.clone())).collect();
        let mut columns = outline::columns(&self.0, &rows);
        let levels = requests.iter().flat_map(|request| &request.quantiles);
        columns.extend(levels.map(|&level| Column::Measure(Measure::quantile(level))));
        Ok(fill::results(&self.0, Results { columns, rows, ..Results::default() }, &outcomes).rows)
    }
}
