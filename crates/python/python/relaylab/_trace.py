"""Contact traces."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _contacts, _native, _values
from ._answer import Answer
from ._errors import refusal
from ._frames import frame_of
from ._pickled import PickledTrace
from ._values import PathLike, Plain
from ._waiting import wait_for

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


@dataclass(frozen=True)
class Origin:
    """What a spec or a plan needs to read a trace again."""

    path: str
    options: dict[str, Plain]
    contents: dict[str, bytes]
    """The content that the path stands for, if the trace came from a frame and not from a file."""
    stamp: tuple[int, int] | None
    """A file's size and time of change, when it was read."""


class Trace(Answer):
    """A contact trace. Its attributes are the keys of `relaylab trace --json`, and `frame`."""

    nodes: int
    contacts: int
    duration: float
    meeting_rate: float
    time_unit: str | None
    format: str
    step: float | None
    rows: int
    merged: dict[str, int]
    skipped: dict[str, int]
    left_up: int
    verdict: str
    """Whether the contacts are the Poisson meetings that the model takes them to be."""
    reason: str
    grounds: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]

    def __init__(self, native: _native.Trace, origin: Origin, json_text: str, text: str) -> None:
        super().__init__(json_text, text)
        self._native: _native.Trace | PickledTrace = native
        self._origin = origin

    @cached_property
    def frame(self) -> pl.DataFrame:
        """The merged contacts: `start` and `end` from the first time, and the ids `a` and `b`."""
        return frame_of(self._native.frame)

    def __getstate__(self) -> dict[str, object]:
        state, native = dict(vars(self)), self._native
        state.pop("frame", None)
        if isinstance(native, _native.Trace):
            state["_native"] = wait_for(lambda _: PickledTrace(native))
        return state


def read_trace(
    trace: PathLike | pl.DataFrame | pl.LazyFrame | pd.DataFrame,
    *,
    plots: PathLike | None = None,
    export_one: PathLike | None = None,
    whole_samples: bool = False,
    progress: bool = True,
    **options: object,
) -> Trace:
    """Reads a trace and tests how far it is from Poisson, as `relaylab trace` does.

    The trace is a path, or a polars or a pandas frame with the columns `t`, `a` and `b`, or
    `start`, `end` or `duration`, `a` and `b`. The options are those of `relaylab trace --help`,
    with `_` for `-`, such as `step`, `time_unit` and `keep_ids`. It writes nothing unless it is
    given a folder for `plots`, or a file for `export_one`.

    Raises `BadInput`, whose `key` is the option or the column at fault.
    """
    if whole_samples and export_one is None:
        raise refusal("whole_samples", "`whole_samples` needs `export_one`", "give both or neither")
    folder = None if plots is None else _values.path("plots", plots)
    export = None if export_one is None else _values.path("export_one", export_one)
    origin = _origin(trace, _values.table("", options))

    def read(_: _native.Monitor) -> Trace:
        native = _native.Trace.read(origin.path, origin.options, origin.contents)
        return Trace(native, origin, *native.describe(folder, export, bool(whole_samples)))

    analysed = wait_for(read, progress)
    for warning in analysed.warnings:
        warnings.warn(warning, stacklevel=2)
    return analysed


def with_traces_as_paths(
    table: Mapping[str, object], key: str, contents: dict[str, bytes]
) -> dict[str, object]:
    """A table in which each `Trace` under a key has become its path and its options.

    A trace from a frame has a made-up path, so its content is added to `contents`.
    """
    given = table.get(key)
    if isinstance(given, list | tuple):
        entries = [{key: item} if isinstance(item, Trace) else item for item in given]
        listed = [
            with_traces_as_paths(entry, key, contents) if isinstance(entry, Mapping) else entry
            for entry in entries
        ]
        return {**table, key: listed}
    if not isinstance(given, Trace):
        return dict(table)
    origin = given._origin
    if origin.stamp is not None and origin.stamp != _stamp(origin.path):
        cause = f"{origin.path} has changed since it was read"
        raise refusal(key, cause, "call `read_trace` again")
    for name, value in origin.options.items():
        if table.get(name) is not None and _values.plain(name, table[name]) != value:
            cause = f"the trace was read with another `{name}`"
            raise refusal(name, cause, "give it to `read_trace` alone")
    contents.update(origin.contents)
    return {**table, key: origin.path, **origin.options}


def _origin(trace: object, options: dict[str, Plain]) -> Origin:
    if isinstance(trace, str | os.PathLike):
        path = os.path.abspath(_values.path("trace", trace))
        return Origin(path, options, {}, _stamp(path))
    data, in_seconds = _contacts.as_csv(trace)
    if in_seconds and options.setdefault("time_unit", "s") != "s":
        raise refusal("time_unit", "the frame's durations have a unit", "leave `time_unit` out")
    # The name comes from the content, so that the files that `write_spec` saves never clash.
    path = f"frame-{hashlib.sha256(data).hexdigest()[:12]}.csv"
    return Origin(path, options, {path: data}, None)


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
