//! The whole results, as CSV and as Parquet.

use polars::prelude::{
    CsvWriter, DataFrame, IntoColumn, NamedFrom, ParquetCompression, ParquetWriter, PolarsResult,
    QuoteStyle, SerWriter, Series,
};
use relaylab_model::results::{Cell, Column, Results};

use crate::Error;
use crate::sheet::{OTHER_SEPARATORS, guard};

fn text(cell: &Cell) -> Option<&str> {
    if let Cell::Text(text) = cell { Some(text) } else { None }
}

/// The results with one type for each column, and `prefix` before each text.
fn frame(results: &Results, prefix: fn(&str) -> &str) -> PolarsResult<DataFrame> {
    let series = |&column: &Column| {
        let name = column.to_string().into();
        let cells = results.rows.iter().map(|row| row.get(column));
        let series = if column.is_text() {
            let texts = cells.map(|cell| text(cell).map(|text| [prefix(text), text].concat()));
            Series::new(name, texts.collect::<Vec<_>>())
        } else if column.is_count() {
            let counts = cells.map(|cell| cell.number().map(|count| count as i64));
            Series::new(name, counts.collect::<Vec<_>>())
        } else {
            Series::new(name, cells.map(Cell::number).collect::<Vec<_>>())
        };
        series.into_column()
    };
    DataFrame::new(results.rows.len(), results.columns.iter().map(series).collect())
}

/// `results.csv`. Its numbers read back to the same bits.
pub fn results_csv(results: &Results) -> Result<Vec<u8>, Error> {
    let mut texts = results.rows.iter().flat_map(|row| &row.cells).filter_map(|cell| text(&cell.1));
    let may_split = texts.any(|text| text.contains(OTHER_SEPARATORS));
    let quoting = if may_split { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut bytes = Vec::new();
    frame(results, guard)
        .and_then(|mut frame| {
            CsvWriter::new(&mut bytes).with_quote_style(quoting).finish(&mut frame)
        })
        .map_err(|error| Error::encoding("the results as CSV", error))?;
    Ok(bytes)
}

/// `results.parquet`.
pub(crate) fn results_parquet(results: &Results) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
    frame(results, |_| "")
        .and_then(|mut frame| writer.set_parallel(false).finish(&mut frame))
        .map_err(|error| Error::encoding("the results as Parquet", error))?;
    Ok(bytes)
}
