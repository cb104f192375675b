//! The whole results, as CSV and as Parquet.

use polars::prelude::{
    DataFrame, IntoColumn, NamedFrom, ParquetCompression, ParquetWriter, Series,
};
use relaylab_model::results::{Cell, Column, Results, Row};

use crate::Error;
use crate::sheet::Csv;

/// A cell in its column's one type. A policy's value, for one, may be a count or a time.
fn typed(row: &Row, column: Column) -> Cell {
    let cell = row.get(column);
    match *cell {
        Cell::Count(count) if !column.is_count() => Cell::Number(count as f64),
        Cell::Number(number) if column.is_count() => Cell::Count(number as u64),
        _ => cell.clone(),
    }
}

/// `results.csv`. Its numbers read back to the same bits.
pub fn results_csv(results: &Results) -> Result<Vec<u8>, Error> {
    let mut csv = Csv::new(results.columns.iter().map(Column::to_string));
    for row in &results.rows {
        csv.row(results.columns.iter().map(|&column| typed(row, column)));
    }
    Ok(csv.finish())
}

/// `results.parquet`.
pub(crate) fn results_parquet(results: &Results) -> Result<Vec<u8>, Error> {
    let series = |&column: &Column| {
        let name = column.to_string().into();
        let cells = results.rows.iter().map(|row| row.get(column));
        let series = if column.is_text() {
            let texts =
                cells.map(|cell| if let Cell::Text(text) = cell { Some(&**text) } else { None });
            Series::new(name, texts.collect::<Vec<_>>())
        } else if column.is_count() {
            let counts = cells.map(|cell| cell.number().map(|count| count as i64));
            Series::new(name, counts.collect::<Vec<_>>())
        } else {
            Series::new(name, cells.map(Cell::number).collect::<Vec<_>>())
        };
        series.into_column()
    };
    let failed = |error| Error::encoding("the results as Parquet", error);
    let columns = results.columns.iter().map(series).collect();
    let mut frame = DataFrame::new(results.rows.len(), columns).map_err(failed)?;
    let mut bytes = Vec::new();
    let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
    writer.set_parallel(false).finish(&mut frame).map_err(failed)?;
    Ok(bytes)
}
