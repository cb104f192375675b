import json
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import relaylab
from support import command, flags

ROLES: dict[str, Any] = {"destinations": 3, "sources": 1, "target": 1, "copy_cost": 1}


@pytest.fixture
def contacts() -> pl.DataFrame:
    """Intervals among ten nodes, which are also in `office.csv`."""
    random = np.random.default_rng(1)
    start, a = np.cumsum(2 + random.exponential(30, 600)), random.integers(0, 10, 600)
    b = (a + random.integers(1, 10, 600)) % 10
    frame = pl.DataFrame({"start": start - start[0], "end": start - start[0] + 1, "a": a, "b": b})
    frame.write_csv("office.csv")
    return frame


def replayed(trace: object, **keys: object) -> relaylab.Results:
    run = {"policies": ["always"], "methods": ["replay"], "replicates": 50}
    return relaylab.run({"trace": {"path": trace, **keys}, "network": ROLES, "run": run})


def test_a_trace_is_the_commands(contacts: pl.DataFrame) -> None:
    trace = relaylab.read_trace(Path("office.csv"), drop_ids=np.array([1, 2]), skip_broken=True)
    expected = json.loads(command("trace", "office.csv", "--drop-ids=1,2", "--json"))
    assert {key: getattr(trace, key) for key in expected} == expected and trace.nodes == 8
    assert set(relaylab.Trace.__annotations__) <= set(expected)
    assert trace.reason in repr(trace)


def test_a_frame_comes_back_as_it_went_in(contacts: pl.DataFrame) -> None:
    in_pandas = pd.DataFrame(contacts.to_dict(as_series=False))
    other_types = in_pandas.astype({"a": float, "b": "category"}).assign(room=None)
    for source in [contacts, contacts.lazy(), in_pandas, other_types]:
        frame = relaylab.read_trace(source).frame  # type: ignore[arg-type]
        assert frame.select("start", "end").equals(contacts.select("start", "end"))
        assert [{int(a), int(b)} for a, b in frame.select("a", "b").rows()] == [
            set(pair) for pair in contacts.select("a", "b").rows()
        ]


def test_dates_and_durations_become_seconds() -> None:
    # The clocks of Paris go forward between the first time and the second.
    instants = pd.to_datetime(
        ["2024-03-31 00:30", "2024-03-31 01:30", "2024-03-31 01:45"], utc=True
    )
    ids = {"a": ["x", "y, z", "x"], "b": ["y, z", "w", "w"]}
    kinds: list[Any] = [instants.tz_convert("Europe/Paris"), instants - instants[0]]
    for times in kinds:
        in_polars = pl.DataFrame({"t": pl.Series(list(times)), **ids})
        for trace in [
            relaylab.read_trace(pd.DataFrame({"t": times, **ids}), step=0),
            relaylab.read_trace(in_polars, step=0),
        ]:
            assert trace.frame["start"].to_list() == [0, 3600, 4500] and trace.time_unit == "s"
            assert {*trace.frame["a"], *trace.frame["b"]} == {"x", "y, z", "w"}


PAIRS: dict[str, Any] = {"a": [1, 2, 1], "b": [2, 3, 3]}
DATES = [datetime(2024, 1, 1, hour) for hour in [0, 1, 2]]


@pytest.mark.parametrize("library", [pl, pd])
@pytest.mark.parametrize(
    "columns",
    [
        {"t": [0, 3600, 7200], "duration": [60] * 3},
        {"start": [0, 3600, 7200], "duration": [60] * 3},
        {"t": [0, 3600, 7200], "Duration": [60] * 3, "remark": ['a,\n"b"', None, "c;d;e;f;g;h;i"]},
        {"t": [0, 3600, 7200], "end_time": [60, 3660, 7260]},
        {"start": DATES, "duration": [timedelta(minutes=1)] * 3},
        {"t": DATES, "duration_min": [1] * 3},
    ],
)
def test_a_column_that_gives_the_contacts_their_length_is_read(
    library: Any, columns: dict[str, Any]
) -> None:
    frame = relaylab.read_trace(library.DataFrame(columns | PAIRS)).frame
    assert frame.select("start", "end").rows() == [(0, 60), (3600, 3660), (7200, 7260)]


def test_a_duration_keeps_its_own_unit() -> None:
    frame = pl.DataFrame({"t": [0, 1, 2], "duration": [timedelta(minutes=1)] * 3, **PAIRS})
    assert relaylab.read_trace(frame, time_unit="h").frame["end"].to_list() == [60, 3660, 7260]


@pytest.mark.parametrize("library", [pl, pd])
def test_times_with_and_without_a_zone_do_not_mix(library: Any) -> None:
    zoned = [date.replace(minute=1, tzinfo=timezone.utc) for date in DATES]
    for ends in [zoned, list(map(str, zoned))]:
        with pytest.raises(relaylab.BadInput, match="time zone") as caught:
            relaylab.read_trace(library.DataFrame({"start": DATES, "end": ends, **PAIRS}))
        assert caught.value.key == "end"
    starts = [
        date.replace(tzinfo=timezone.utc).astimezone(ZoneInfo("Asia/Tokyo")) for date in DATES
    ]
    trace = relaylab.read_trace(library.DataFrame({"start": starts, "end": zoned, **PAIRS}))
    assert trace.frame["end"].to_list() == [60, 3660, 7260]


@pytest.mark.parametrize("unit", ["s", "ms", "us"])
@pytest.mark.parametrize("zone", [None, "UTC"])
def test_dates_beyond_the_reach_of_nanoseconds_keep_their_order(
    unit: str, zone: str | None
) -> None:
    days = np.array(["2262-04-10", "2262-04-11", "2262-04-13"], f"datetime64[{unit}]")
    frame = pd.DataFrame({"t": pd.Series(days).dt.tz_localize(zone), **PAIRS})
    assert relaylab.read_trace(frame, step=0).frame["start"].to_list() == [0, 86_400, 3 * 86_400]


def test_a_spec_replays_a_trace_as_it_was_read(contacts: pl.DataFrame) -> None:
    expected = replayed("office.csv", drop_ids=[0]).frame.drop("trace", strict=False)
    for source in [contacts, "office.csv"]:
        trace = relaylab.read_trace(source, drop_ids=[0])  # type: ignore[arg-type]
        for path in [trace, [trace], [{"path": trace, "name": "Office"}]]:
            results = replayed(path)
            assert results.frame.select(expected.columns).equals(expected)
            command("run", results.write_spec("saved/spec.toml"))
            assert pl.read_parquet("reports/spec/results.parquet").equals(results.frame)
        with pytest.raises(relaylab.BadInput, match="another `drop_ids`"):
            replayed(trace, drop_ids=[1])


def test_a_plan_takes_a_trace_as_it_was_read(contacts: pl.DataFrame) -> None:
    options = {**ROLES, "replicates": 50, "source_pool": "1..4"}
    expected = command("plan", "--trace=office.csv", "--drop-ids=0", "--json", *flags(options))
    plan = relaylab.plan(trace=relaylab.read_trace(contacts, drop_ids=[0]), **options)
    costs = [policy["cost"] for policy in json.loads(expected)["policies"]]
    assert [policy["cost"] for policy in plan.policies] == costs


def test_a_file_that_has_changed_is_not_taken_for_the_trace(contacts: pl.DataFrame) -> None:
    trace = relaylab.read_trace("office.csv")
    contacts.head(300).write_csv("office.csv")
    with pytest.raises(relaylab.BadInput, match="has changed"):
        replayed(trace)


def test_a_trace_writes_the_files_that_are_asked_for(contacts: pl.DataFrame) -> None:
    relaylab.read_trace(contacts, plots="plots", export_one="ours.one")
    command("trace", "office.csv", "--export-one=theirs.one")
    assert Path("ours.one").read_bytes() == Path("theirs.one").read_bytes()
    assert Path("plots/gaps.svg").exists()


@pytest.mark.parametrize("library", [pl, pd])
@pytest.mark.parametrize(
    ("columns", "key", "expected"),
    [
        ({"t": [0, 1], "a": [1, 2]}, "b", "no column `b`"),
        ({"start": [0, 1], "a": [1, 2], "b": [2, 3]}, "end", "no column `end`"),
        ({"t": [0, 1], "a": ["x", None], "b": ["y", "z"]}, "a", "`a` has a null in row 1"),
        ({"t": [np.nan, 1.0], "a": [1, 2], "b": [2, 3]}, "t", "`t` has a null in row 0"),
        ({"t": [], "a": [], "b": []}, "trace", "no rows"),
    ],
)
def test_a_faulty_frame_says_where(
    library: Any, columns: dict[str, Any], key: str, expected: str
) -> None:
    with pytest.raises(relaylab.BadInput, match=expected) as caught:
        relaylab.read_trace(library.DataFrame(columns))
    assert caught.value.key == key
