//! Results and contacts as Arrow data, for a front end that has data frames of its own.

use std::iter;

use polars::prelude::{CompatLevel, DataFrame, PolarsResult, df};
use polars_arrow::array::{Array, StructArray};
use polars_arrow::datatypes::{ArrowDataType, Field};
pub use polars_arrow::ffi::ArrowArrayStream;
use polars_arrow::ffi::export_iterator;

use crate::problem::Problem;
use crate::results::Results;
use crate::trace::Trace;

/// The columns of `results.parquet`, through Arrow's C stream interface. No value is copied.
pub fn results_frame(results: &Results) -> Result<ArrowArrayStream, Problem> {
    stream(results.computed.results.frame())
}

/// The columns `start`, `end`, `a` and `b` of a trace's contacts, through Arrow's C stream
/// interface.
pub fn contacts_frame(trace: &Trace) -> Result<ArrowArrayStream, Problem> {
    let (starts, ends): (Vec<f64>, Vec<f64>) =
        trace.contacts().map(|(start, end, _)| (start, end)).unzip();
    let ids = |side: usize| -> Vec<&str> {
        trace.contacts().map(|(_, _, pair)| &*trace.nodes()[pair[side]]).collect()
    };
    stream(df!("start" => starts, "end" => ends, "a" => ids(0), "b" => ids(1)))
}

/// The content of `replicates.parquet`, if the spec keeps its replicates.
pub fn replicates_parquet(results: &Results) -> Result<Option<Vec<u8>>, Problem> {
    let Some(outcomes) = &results.computed.replicates else { return Ok(None) };
    let mut bytes = Vec::new();
    let written = results.spec.0.write_replicates(&results.computed.results, outcomes, &mut bytes);
    written.map_err(Problem::internal)?;
    Ok(Some(bytes))
}

fn stream(frame: PolarsResult<DataFrame>) -> Result<ArrowArrayStream, Problem> {
    let frame = frame.map_err(Problem::internal)?;
    let arrays = frame.rechunk_to_arrow(CompatLevel::newest());
    let named = frame.columns().iter().zip(&arrays);
    let fields =
        named.map(|(column, array)| Field::new(column.name().clone(), array.dtype().clone(), true));
    let row = ArrowDataType::Struct(fields.collect());
    let batch: Box<dyn Array> =
        Box::new(StructArray::new(row.clone(), frame.height(), arrays, None));
    Ok(export_iterator(Box::new(iter::once(Ok(batch))), Field::new("".into(), row, false)))
}
