"""A frame of contacts as the CSV file that holds the same, for the library's reader of traces."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from ._errors import refusal, wrong_type

if TYPE_CHECKING:
    import polars as pl

LAYOUT = "name the columns t, a and b, or start, end, a and b"
IDS = ["a", "b"]


def as_csv(frame: Any) -> tuple[bytes, bool]:
    """The file's content, and whether the frame's types say that its times are seconds."""
    import polars as pl

    pandas = sys.modules.get("pandas")
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, pl.DataFrame) and not (pandas and isinstance(frame, pandas.DataFrame)):
        raise wrong_type("trace", frame, "give a path, or a polars or a pandas DataFrame")

    present = list(frame.columns)
    times = ["start", "end"] if "start" in present or "end" in present else ["t"]
    if "t" in present and times != ["t"]:
        raise refusal("t", "the frame has `t` as well as `start` or `end`", f"{LAYOUT}, not both")
    if "state" in present and times == ["t"]:
        # Without it, each link that goes down would count as one more contact.
        others = [*IDS, "state"]
    else:
        others = IDS
    for name in times + others:
        if present.count(name) != 1:
            count = "more than one" if name in present else "no"
            raise refusal(name, f"the frame has {count} column `{name}` among {present}", LAYOUT)
    if len(frame) == 0:
        raise refusal("trace", "the frame has no rows", "give it at least one contact")

    columns = [_complete(name, frame[name]) for name in times + others]
    are_durations = [column.dtype == pl.Duration for column in columns[: len(times)]]
    return pl.DataFrame(list(map(_writable, columns))).write_csv().encode(), all(are_durations)


def _complete(name: str, column: Any) -> pl.Series:
    """A column of either library as one of polars, unless a value is missing."""
    import polars as pl

    if isinstance(column, pl.Series):
        missing = (column.fill_nan(None) if column.dtype.is_float() else column).is_null()
    else:
        missing = pl.Series(column.isna().to_numpy())
    if missing.any():
        cause = f"the column `{name}` has a null in row {missing.arg_max()}, counting from 0"
        raise refusal(name, cause, "drop such rows, or fill them")
    if isinstance(column, pl.Series):
        return column
    # polars' own conversion from pandas would need pyarrow.
    if getattr(column.dtype, "tz", None) is not None:
        column = column.dt.tz_convert(None)
    values = column.to_numpy()
    if values.dtype.kind in "mM":
        return pl.Series(name, values.astype(f"{values.dtype.kind}8[ns]"))
    return pl.Series(name, list(map(str, values)) if values.dtype.kind == "O" else values)


def _writable(column: pl.Series) -> pl.Series:
    import polars as pl

    kind = column.dtype
    if kind.is_nested() or kind in (pl.Object, pl.Binary):
        cause = f"the column `{column.name}` cannot be of the type {kind}"
        raise refusal(column.name, cause, "give it numbers, times or text")
    if kind == pl.Duration:
        return column.dt.total_microseconds() / 1e6
    if isinstance(kind, pl.Datetime) and kind.time_zone is not None:
        return column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    # A column of whole ids turns to floats once it has held a null. 7.0 is still the node 7.
    if column.name in IDS and kind.is_float():
        whole = column.cast(pl.Int64, strict=False)
        if whole.eq_missing(column).all():
            return whole
    return column
