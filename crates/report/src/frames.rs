//! The whole results, as CSV and as Parquet.

use std::io::{self, Write};

use polars::prelude::{ParquetCompression, ParquetWriter, PolarsError};
use relaylab_experiment::Results;

use crate::csv;
use crate::error::Error;

/// `results.csv`.
pub(crate) fn results_csv(results: &Results, file: &mut dyn Write) -> io::Result<()> {
    results.frame().and_then(|frame| csv::append(file, frame, true)).map_err(|error| match error {
        // The caller recognises a full disk by the error's kind, so that is kept.
        PolarsError::IO { error, .. } => io::Error::new(error.kind(), error),
        other => io::Error::other(other),
    })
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
