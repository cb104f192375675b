"""The package in a pool of processes: forks, and what workers return."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import polars as pl
import pytest

import relaylab
from support import NETWORK

# The parent uses each pool of threads before it starts its workers. A worker that hangs is ended by
# its alarm, which breaks the pool, so that the test fails instead of hanging too.
SCRIPT = """
import datetime, multiprocessing, signal, sys
from concurrent.futures import ProcessPoolExecutor
import pandas as pd, polars as pl, relaylab

ROLES = {"destinations": 1, "sources": 1, "target": 1}
TIMES = [datetime.datetime(2024, 1, 1, 0, at, tzinfo=datetime.timezone.utc) for at in range(60)]
CONTACTS = {"t": TIMES, "a": [at % 3 * 1.0 for at in range(60)], "b": [3 + at % 2 for at in range(60)],
            "duration": [datetime.timedelta(seconds=5)] * 60}
FRAMES = [pl.DataFrame(CONTACTS), pd.DataFrame(CONTACTS)]

def work(name, given=None):
    signal.alarm(300)
    trace, _ = [relaylab.read_trace(frame, plots=f"{name}-plots") for frame in FRAMES]
    results = relaylab.run({
        "trace": {"path": trace}, "network": ROLES, "sweep": {"copy_cost": [1, 2]},
        "run": {"policies": ["always", "never"], "methods": "replay", "replicates": 20, "keep_replicates": True},
        "figure": [{"name": it, "x": "copy_cost", "y": it, "series": "policy"} for it in ["cost", "delay"]],
    }, name=name)
    results.write_report("reports")
    plan = relaylab.plan(trace=trace, copy_cost=1, replicates=20, threads=1, **ROLES)
    found = results, trace, plan
    assert given is None or shown(given) == shown(found)
    return found

def shown(found):
    results, trace, plan = found
    assert results._repr_html_() and repr(results)
    frames = [results.frame, results.replicates, trace.frame]
    return [frame.rows() for frame in frames], results.figure("cost").png, repr(trace), plan.to_dict()

if __name__ == "__main__":
    first = work("parent")
    signal.alarm(0)
    expected = shown(first)
    FRAMES[0].group_by("a").len().write_csv()
    with ProcessPoolExecutor(2, multiprocessing.get_context(sys.argv[1])) as pool:
        assert [shown(it) for it in pool.map(work, ["one", "two"], [first, first])] == [expected] * 2
        fault = pool.submit(relaylab.plan, **ROLES, relays=3, meeting_rate=-1).exception()
    assert isinstance(fault, relaylab.BadInput) and fault.key == "meeting_rate" and fault.remedy
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_compute_draw_and_return_what_their_parent_does(method: str) -> None:
    Path("script.py").write_text(SCRIPT)
    subprocess.run([sys.executable, "script.py", method], check=True)
    index = Path("reports/README.md").read_text(encoding="utf-8")
    assert all(f"[{name}]" in index for name in ["parent", "one", "two"])


def files(folder: Path) -> dict[Path, bytes]:
    return {it.relative_to(folder): it.read_bytes() for it in folder.rglob("*") if it.is_file()}


def test_pickled_results_and_traces_are_whole_without_their_files() -> None:
    Path("office.csv").write_text("start,end,a,b\n0,5,1,2\n10,15,2,3\n90,99,1,3\n")
    trace = relaylab.read_trace("office.csv")
    results = relaylab.run(
        {
            "trace": {"path": trace},
            "network": {"destinations": 1, "sources": 1, "target": 1, "copy_cost": 1},
            "run": {"policies": "always", "methods": "replay", "replicates": 10},
            "check": [{"name": "cheap", "kind": "value", "column": "copy_cost", "at_most": 2}],
        }
    )
    Path("office.csv").unlink()
    back, trace_back = copy.deepcopy(pickle.loads(pickle.dumps((results, trace))))
    assert trace_back.frame.equals(trace.frame) and trace_back.to_dict() == trace.to_dict()
    assert back.frame.equals(results.frame) and back.frame.schema == results.frame.schema
    assert (back.checks, back.notes, back.spec) == (results.checks, results.notes, results.spec)
    assert back.table("results") == results.table("results")
    assert files(back.write_report("ours")) == files(results.write_report("theirs"))


def test_a_pickled_trace_from_a_frame_can_be_replayed() -> None:
    frame = pl.DataFrame({"start": [0, 10, 90], "end": [5, 15, 99], "a": [1, 2, 1], "b": [2, 3, 3]})
    trace = relaylab.read_trace(frame, drop_ids=[2])
    task: dict[str, Any] = {"destinations": 1, "sources": 1, "target": 1, "replicates": 10}
    plans = [relaylab.plan(trace=it, **task) for it in [trace, pickle.loads(pickle.dumps(trace))]]
    assert plans[0].to_dict() == plans[1].to_dict()


def test_results_whose_figure_cannot_be_drawn_keep_their_numbers() -> None:
    figure = {"name": "f", "x": "copy_cost", "y": "relay_copies", "y_scale": "log"}
    spec = {"network": {**NETWORK, "copy_cost": None}, "sweep": {"copy_cost": [1, 1e9]}}
    results = relaylab.run({**spec, "run": {"policies": "optimal"}, "figure": [figure]})
    back = pickle.loads(pickle.dumps(results))
    assert back.frame.equals(results.frame)
    with pytest.raises(relaylab.BadInput, match="log"):
        back.figure("f")
