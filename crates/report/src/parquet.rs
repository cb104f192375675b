//! Every Parquet file.

use std::io::{Cursor, Write};

use polars_core::prelude::{
    CompatLevel, DataFrame, DataType, PolarsResult, Schema, SchemaExt, Series,
};
use polars_parquet::read::{
    BasicDecompressor, PageReader, column_iter_to_arrays, infer_schema, read_metadata,
};
use polars_parquet::write::{
    CompressionOptions, FileWriter, StatisticsOptions, Version, WriteOptions, get_dtype_encoding,
    row_group_iter,
};

/// The rows of each of a file's groups but the last.
pub(crate) const GROUP: usize = 1 << 17;

/// A Parquet file that is written a group of rows at a time.
pub(crate) struct ParquetFile<W: Write>(FileWriter<W>);

impl<W: Write> ParquetFile<W> {
    pub(crate) fn new(file: W, schema: &Schema) -> PolarsResult<Self> {
        let options = WriteOptions {
            statistics: StatisticsOptions::default(),
            version: Version::V1,
            compression: CompressionOptions::Snappy,
            data_page_size: None,
        };
        FileWriter::try_new(file, schema.to_arrow(CompatLevel::newest()), options).map(Self)
    }

    /// Adds rows, in groups of [`GROUP`]. A caller that streams them gives that many at a time, so
    /// that the bytes do not depend on how the rows were computed.
    pub(crate) fn append(&mut self, rows: &DataFrame) -> PolarsResult<()> {
        for first in (0..rows.height()).step_by(GROUP) {
            for group in rows
                .slice(first as i64, GROUP)
                .rechunk_mut()
                .iter_chunks(CompatLevel::newest(), false)
            {
                let encodings =
                    self.0.schema().iter_values().map(|it| get_dtype_encoding(&it.dtype));
                let (fields, height) = (self.0.parquet_schema().fields().to_vec(), group.height());
                let pages = row_group_iter(group, encodings.collect(), fields, self.0.options());
                self.0.write(height as u64, pages)?;
            }
        }
        Ok(())
    }

    /// Writes the footer, without the Arrow schema that polars would add. That would declare text
    /// as `string_view`, which pyarrow cannot filter or sort. Parquet's own types say all there is.
    pub(crate) fn finish(mut self) -> PolarsResult<()> {
        self.0.end(Some(Vec::new())).map(drop)
    }
}

/// A whole file, for a frame that is in memory.
pub fn parquet_of(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut file = ParquetFile::new(&mut bytes, frame.schema())?;
    file.append(frame)?;
    file.finish()?;
    Ok(bytes)
}

/// The frame in a file that was written here.
pub fn frame_of_parquet(file: &[u8]) -> PolarsResult<DataFrame> {
    let metadata = read_metadata(&mut Cursor::new(file))?;
    let mut columns = Vec::new();
    for field in infer_schema(&metadata)?.iter_values() {
        let mut arrays = Vec::new();
        for group in &metadata.row_groups {
            let leaves = group.columns_under_root_iter(&field.name).into_iter().flatten();
            let (pages, types) = leaves
                .map(|leaf| {
                    let (start, end) =
                        (leaf.byte_range().start as usize, leaf.byte_range().end as usize);
                    let bytes = Cursor::new(file[start..end].to_vec().into());
                    let pages = PageReader::new(bytes, leaf, Vec::new(), usize::MAX);
                    (
                        BasicDecompressor::new(pages, Vec::new()),
                        &leaf.descriptor().descriptor.primitive_type,
                    )
                })
                .unzip();
            arrays.extend(column_iter_to_arrays(pages, types, field.clone(), None)?.0);
        }
        let series = match arrays.is_empty() {
            true => Series::new_empty(field.name.clone(), &DataType::from_arrow_field(field)),
            false => Series::from_arrow_chunks(field.name.clone(), arrays)?,
        };
        columns.push(series.into());
    }
    DataFrame::new(metadata.num_rows, columns)
}

#[cfg(test)]
mod tests {
    use polars_core::df;

    use super::*;

    #[test]
    fn a_frame_comes_back_whole_with_no_rows_and_with_several_groups() {
        for height in [0, 3, GROUP + 2] {
            let counts = Vec::from_iter((0..height as i64).map(|it| (it != 1).then_some(it)));
            let texts = Vec::from_iter((0..height).map(|it| ["=a", "", "β"][it % 3]));
            let frame = df!("count" => counts, "text" => texts).unwrap();
            let read = frame_of_parquet(&parquet_of(&frame).unwrap()).unwrap();
            assert!(read.schema() == frame.schema() && read.equals_missing(&frame), "{height}");
        }
    }
}
