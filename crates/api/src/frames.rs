//! Results and contacts as Arrow data, for a front end that has data frames of its own.

use std::iter;

use polars_arrow::array::{Array, StructArray};
use polars_arrow::datatypes::{ArrowDataType, Field};
pub use polars_arrow::ffi::ArrowArrayStream;
use polars_arrow::ffi::export_iterator;
use polars_core::df;
use polars_core::prelude::{CompatLevel, DataFrame, PolarsResult};
use relaylab_report::{File, frame_of_parquet, parquet_of, results_parquet};

use crate::content::Content;
use crate::error::Error;
use crate::results::Results;
use crate::trace::Trace;

/// The columns of `results.parquet`, through Arrow's C stream interface. No value is copied.
pub fn results_frame(results: &Results) -> Result<ArrowArrayStream, Error> {
    stream(results.computed.results.frame())
}

/// The columns of a Parquet file, through Arrow's C stream interface.
pub fn parquet_frame(file: &[u8]) -> Result<ArrowArrayStream, Error> {
    stream(frame_of_parquet(file))
}

/// The columns `start`, `end`, `a` and `b` of a trace's contacts, through Arrow's C stream
/// interface.
pub fn contacts_frame(trace: &Trace) -> Result<ArrowArrayStream, Error> {
    stream(contacts(trace))
}

/// The same columns as a Parquet file.
pub fn contacts_parquet(trace: &Trace) -> Result<Vec<u8>, Error> {
    contacts(trace).and_then(|frame| parquet_of(&frame)).map_err(Error::internal)
}

/// The Parquet files of a report, each with its name. They need no table or figure laid out.
pub fn parquet_files(results: &Results) -> Result<Vec<File>, Error> {
    let computed = &results.computed;
    let mut files = vec![results_parquet(&computed.results).map_err(Error::internal)?];
    for (name, content) in results.spec.0.kept_files(computed) {
        let mut bytes = Vec::new();
        content.write_to(&mut bytes).map_err(Error::internal)?;
        files.push((name, bytes));
    }
    Ok(files)
}

fn contacts(trace: &Trace) -> PolarsResult<DataFrame> {
    let (starts, ends): (Vec<f64>, Vec<f64>) =
        trace.contacts().map(|(start, end, _)| (start, end)).unzip();
    let ids = |side: usize| -> Vec<&str> {
        trace.contacts().map(|(_, _, pair)| &*trace.nodes()[pair[side]]).collect()
    };
    df!("start" => starts, "end" => ends, "a" => ids(0), "b" => ids(1))
}

fn stream(frame: PolarsResult<DataFrame>) -> Result<ArrowArrayStream, Error> {
    let frame = frame.map_err(Error::internal)?;
    let arrays = frame.rechunk_to_arrow(CompatLevel::newest());
    let named = frame.columns().iter().zip(&arrays);
    let fields =
        named.map(|(column, array)| Field::new(column.name().clone(), array.dtype().clone(), true));
    let row = ArrowDataType::Struct(fields.collect());
    let batch: Box<dyn Array> =
        Box::new(StructArray::new(row.clone(), frame.height(), arrays, None));
    Ok(export_iterator(Box::new(iter::once(Ok(batch))), Field::new("".into(), row, false)))
}
