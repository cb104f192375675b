//! The whole results, as CSV and as Parquet.

use polars::prelude::{ParquetCompression, ParquetWriter};
use relaylab_experiment::Results;

use crate::csv;
use crate::error::Error;

/// `results.csv`.
pub(crate) fn results_csv(results: &Results) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    results
        .frame()
        .and_then(|frame| csv::append(&mut bytes, frame, true))
        .map_err(|error| Error::encoding("the results as CSV", error))?;
    Ok(bytes)
}

/// `results.parquet`.
pub(crate) fn results_parquet(results: &Results) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
    results
        .frame()
        .and_then(|mut frame| writer.set_parallel(false).finish(&mut frame))
        .map_err(|error| Error::encoding("the results as Parquet", error))?;
    Ok(bytes)
}
