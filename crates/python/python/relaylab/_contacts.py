"""A frame of contacts as the CSV file that holds the same, for the library's reader of traces.

Every column goes into the file, so that the reader alone decides which of them bear on the
contacts. Of polars it uses only what needs no pool of threads, which a forked process lacks.
"""

from __future__ import annotations

import csv
import io
import re
import sys
from typing import TYPE_CHECKING, Any

from ._errors import refusal, wrong_type

if TYPE_CHECKING:
    import polars as pl

LAYOUT = "name the columns t, a and b, or start, end, a and b, or start, duration, a and b"
IDS = ["a", "b"]
TICKS_PER_SECOND = {"ms": 1e3, "us": 1e6, "ns": 1e9}
ENDS_IN_ZONE = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$")
# So many rows are held as Python's strings at a time.
BATCH = 100_000


def as_csv(frame: Any) -> tuple[bytes, bool]:
    """The file's content, and whether the frame's types say that its times are seconds."""
    import polars as pl

    pandas = sys.modules.get("pandas")
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, pl.DataFrame) and not (pandas and isinstance(frame, pandas.DataFrame)):
        raise wrong_type("trace", frame, "give a path, or a polars or a pandas DataFrame")
    times, needed = _layout(list(frame.columns))
    if len(frame) == 0:
        raise refusal("trace", "the frame has no rows", "give it at least one contact")

    if isinstance(frame, pl.DataFrame):
        columns = frame.get_columns()
    else:
        columns = [_from_pandas(str(name), column) for name, column in frame.items()]
    named = {column.name: column for column in columns}
    for name in needed:
        _refuse_unfit(named[name])
    _refuse_unlike([named[name] for name in times])
    others = [column for column in columns if column.name not in needed and _is_plain(column)]
    content = _written([named[name] for name in needed] + others, times)
    return content, named[times[0]].dtype == pl.Duration


def _layout(present: list[object]) -> tuple[list[str], list[str]]:
    """The columns of the times, and all the columns that each row must fill."""
    if "t" in present and ("start" in present or "end" in present):
        raise refusal("t", "the frame has `t` as well as `start` or `end`", f"{LAYOUT}, not both")
    has_duration = any("duration" in str(name).lower() for name in present)
    if "end" in present or ("start" in present and not has_duration):
        times, further = ["start", "end"], []
    else:
        times = ["start" if "start" in present else "t"]
        further = [name for name in ["state", "duration"] if name in present]
    needed = times + IDS + further
    for name in needed:
        if present.count(name) != 1:
            count = "more than one" if name in present else "no"
            raise refusal(name, f"the frame has {count} column `{name}` among {present}", LAYOUT)
    return times, needed


def _from_pandas(name: str, column: Any) -> pl.Series:
    """polars' own conversion would need pyarrow."""
    import numpy as np
    import polars as pl

    column = column.infer_objects()
    has_zone = getattr(column.dtype, "tz", None) is not None
    values = (column.dt.tz_convert(None) if has_zone else column).to_numpy()
    if values.dtype.kind in "mM":
        # polars has no whole seconds. A finer unit than needed would overflow: nanoseconds in 2262.
        if np.datetime_data(values.dtype)[0] not in TICKS_PER_SECOND:
            values = values.astype(f"{values.dtype.kind}8[ms]")
        times = pl.Series(name, values)
        unit: Any = np.datetime_data(values.dtype)[0]
        return times.cast(pl.Datetime(unit, "UTC")) if has_zone else times
    if values.dtype.kind in "biuf":
        return pl.Series(name, values)
    texts = [
        None if missing else str(it) for it, missing in zip(values, column.isna(), strict=True)
    ]
    return pl.Series(name, texts, pl.String)


def _is_plain(column: pl.Series) -> bool:
    import polars as pl

    return not column.dtype.is_nested() and column.dtype not in (pl.Object, pl.Binary)


def _refuse_unfit(column: pl.Series) -> None:
    name = column.name
    if not _is_plain(column):
        cause = f"the column `{name}` cannot be of the type {column.dtype}"
        raise refusal(name, cause, "give it numbers, times or text")
    missing = column.is_null() | column.is_nan() if column.dtype.is_float() else column.is_null()
    if missing.any():
        row = missing.to_list().index(True)
        cause = f"the column `{name}` has a null in row {row}, counting from 0"
        raise refusal(name, cause, "drop such rows, or fill them")


def _refuse_unlike(times: list[pl.Series]) -> None:
    """Refuses times that are not on one clock."""
    import polars as pl

    if len({column.dtype == pl.Duration for column in times}) > 1:
        cause = "only one of `start` and `end` holds durations"
        raise refusal("end", cause, "give both one type, or name the length `duration`")
    zones: set[bool] = set()
    for column in times:
        if column.dtype == pl.String:
            zones.update(ENDS_IN_ZONE.search(text) is not None for text in column.to_list())
        else:
            zones.add(getattr(column.dtype, "time_zone", None) is not None)
    if len(zones) > 1:
        names = " and ".join(f"`{column.name}`" for column in times)
        cause = f"some of the times in {names} have a time zone, and others have none"
        remedy = (
            "give them all a zone: `dt.replace_time_zone` in polars, `dt.tz_localize` in pandas"
        )
        raise refusal(times[-1].name, cause, remedy)


def _written(columns: list[pl.Series], times: list[str]) -> bytes:
    import polars as pl

    def heading(column: pl.Series) -> str:
        # The reader takes a duration's unit from its name, and the unit of the times from an option.
        has_unit = column.dtype == pl.Duration and column.name not in times
        return " ".join(column.name.splitlines()) + ("_s" if has_unit else "")

    content = io.BytesIO()
    with io.TextIOWrapper(content, encoding="utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(heading, columns))
        for first in range(0, len(columns[0]), BATCH):
            cells = [_cells(column.slice(first, BATCH)) for column in columns]
            writer.writerows(zip(*cells, strict=True))
        text.flush()
        return content.getvalue()


def _cells(column: pl.Series) -> list[Any]:
    import polars as pl

    kind = column.dtype
    if isinstance(kind, pl.Duration):
        per_second = TICKS_PER_SECOND[kind.time_unit]
        return [ticks and ticks / per_second for ticks in column.to_physical().to_list()]
    if isinstance(kind, pl.Datetime) and kind.time_zone is not None:
        in_utc = column.to_physical().cast(pl.Datetime(kind.time_unit))
        return [time and time + "Z" for time in in_utc.cast(pl.String).to_list()]
    # A column of whole ids turns to floats once it has held a null. 7.0 is still the node 7.
    if column.name in IDS and kind.is_float():
        return [int(node) if node.is_integer() else node for node in column.to_list()]
    texts: list[str | None] = column.cast(pl.String).to_list()
    if column.name in IDS or kind.is_numeric() or kind.is_temporal():
        return texts
    # The reader takes each line for a row, and a remark may have several.
    return [text and " ".join(text.splitlines()) for text in texts]
