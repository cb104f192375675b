"""Reads each report's CSV and Parquet files with polars, and compares them value by value.

Usage: frames.py REPORTS...
"""

import sys
from pathlib import Path

import polars as pl

from folders import reports


def guarded(value: object) -> object:
    """A value as the CSV holds it: text that a spreadsheet would run gets an apostrophe."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value


def main(roots: list[Path]) -> None:
    """Fails at the first column that differs."""
    values = 0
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
    print(f"polars read the same {values} values from CSV and from Parquet")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
