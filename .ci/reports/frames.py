"""Reads each report's CSV and Parquet files with polars, and compares them value by value. Then it
reads every Parquet file with pyarrow and pandas, and filters and sorts its text.

Usage: frames.py REPORTS...
"""

import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.compute as pc
import pyarrow.parquet as pq

from folders import reports


def guarded(value: object) -> object:
    """A value as the CSV holds it: text that a spreadsheet would run gets an apostrophe."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value


def compare_libraries(path: Path) -> None:
    """Fails unless pyarrow and pandas find what polars does."""
    ours, table, in_pandas = (
        pl.read_parquet(path.read_bytes()),
        pq.read_table(path),
        pd.read_parquet(path),
    )
    for column in ours:
        name, values = column.name, column.to_list()
        from_pandas = [None if pd.isna(value) else value for value in in_pandas[name]]
        if table[name].to_pylist() != values or from_pandas != values:
            sys.exit(f"{path}: pyarrow or pandas reads other values in `{name}`")
        if column.dtype != pl.String or not (texts := sorted(column.drop_nulls())):
            continue
        picked = [
            table.filter(pc.field(name) == texts[0]),
            pq.read_table(path, filters=[(name, "==", texts[0])]),
            pd.read_parquet(path, filters=[(name, "==", texts[0])]),
        ]
        if {len(rows) for rows in picked} != {texts.count(texts[0])}:
            sys.exit(f"{path}: a filter on `{name}` picks other rows")
        if table.sort_by(name)[name].drop_null().to_pylist() != texts:
            sys.exit(f"{path}: pyarrow sorts `{name}` otherwise")


def main(roots: list[Path]) -> None:
    """Fails at the first column that differs."""
    values = 0
    files: list[Path] = []
    for report in (report for root in roots for report in reports(root)):
        parquet = pl.read_parquet((report / "results.parquet").read_bytes())
        csv = pl.read_csv((report / "results.csv").read_bytes(), infer_schema_length=None)
        if csv.columns != parquet.columns or csv.is_empty():
            sys.exit(f"{report}: the CSV is empty, or its columns are not the Parquet file's")
        for name in csv.columns:
            if csv[name].to_list() != [guarded(value) for value in parquet[name].to_list()]:
                sys.exit(f"{report}: the CSV and the Parquet file differ in `{name}`")
        values += csv.height * csv.width
        # The data of the tables and figures must be well-formed too.
        for path in report.glob("*/*.csv"):
            pl.read_csv(path.read_bytes(), infer_schema_length=None)
        files += report.glob("*.parquet")
    print(f"polars read the same {values} values from CSV and from Parquet")
    if not any(path.name == "replicates.parquet" for path in files):
        sys.exit("no report keeps its replicates")
    for path in files:
        compare_libraries(path)
    print(f"pyarrow and pandas read, filtered and sorted {len(files)} Parquet files")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
