import json
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import relaylab
from support import NETWORK, command, flags

LOAD: dict[str, Any] = {
    "relays": 11,
    "meeting_rate": 0.01,
    "packets": 60,
    "duration": 200,
    "ttl": 60,
    "packet_size": 1,
    "buffer": 2,
    "replicates": 20,
}


@pytest.mark.parametrize(
    "aim", [{"copy_cost": 1}, {"deadline": "2min", "confidence": 0.95, "relaying": "two-hop"}]
)
def test_a_plan_is_the_commands(aim: dict[str, Any]) -> None:
    options: dict[str, Any] = {key: NETWORK[key] for key in NETWORK if key != "copy_cost"} | aim
    given: dict[str, Any] = {**options, "relays": np.int64(50), "seed": None}
    plan = relaylab.plan(**given)
    expected = json.loads(command("plan", *flags(options), "--json"))
    assert {key: getattr(plan, key) for key in expected} == expected == plan.to_dict()
    assert repr(plan) == command("plan", *flags(options))
    assert plan.flooding_loses is None and plan.runner_up is None


@pytest.mark.parametrize("acknowledge", [False, True])
def test_a_plan_under_load_is_the_commands(acknowledge: bool) -> None:
    given: dict[str, Any] = {**LOAD, "ttl": timedelta(minutes=1), "acknowledge": acknowledge}
    plan = relaylab.plan(**given)
    words = flags({**LOAD, "ttl": "1min"}) + (["--acknowledge"] if acknowledge else [])
    expected = json.loads(command("plan", *words, "--json"))
    assert {key: getattr(plan, key) for key in relaylab.Plan.__annotations__} == expected
    assert plan.aim == "load" and plan.flooding_loses is not None
    assert ("deliveries are acknowledged" in repr(plan)) == acknowledge


def test_a_plan_takes_a_file_of_packets_on_a_trace() -> None:
    # A transfer takes 2, so only two of the four packets fit into the contact with d.
    Path("trace.csv").write_text("start,end,a,b\n0,20,a,r\n30,35,r,d\n90,100,a,d\n")
    Path("packets.csv").write_text("1,a,d\n2,a,d\n3,a,d\n4,a,d\n")
    trace = relaylab.read_trace("trace.csv")
    plan = relaylab.plan(
        trace=trace, packets=Path("packets.csv"), ttl=50, packet_size=2, bandwidth=1
    )
    assert plan.recommended is not None and plan.recommended["reached"] == 0.5


@pytest.mark.parametrize(
    ("change", "key", "expected"),
    [
        ({"ttl": None}, "ttl", "`ttl` is missing"),
        ({"buffer": 0.5}, "buffer", "does not fit"),
        ({"packets": "absent.csv"}, "packets", "absent.csv"),
        ({"acknowledge": "yes"}, "acknowledge", "true or false"),
    ],
)
def test_a_bad_option_of_the_load_is_named(change: dict[str, Any], key: str, expected: str) -> None:
    with pytest.raises(relaylab.BadInput, match=expected) as caught:
        relaylab.plan(**LOAD | change)
    assert caught.value.key == key


@pytest.mark.parametrize(
    ("change", "key", "expected"),
    [
        ({"target": 80}, "target", "for 80% write 0.8"),
        ({"meeting_rate": None}, "meeting_rate", "`meeting_rate` is missing"),
        ({"meeting_rte": 1}, "meeting_rte", "did you mean `meeting_rate`"),
        ({"deadline": 100}, "copy_cost", "cannot be used with `deadline`"),
        ({"sources": [1, 2]}, "sources", "it is a list"),
        ({"sources": "--help"}, "sources", "it is text"),
        ({"threads": 0}, "threads", "from 1 to"),
        ({"json": True}, "json", "no option"),
    ],
)
def test_a_bad_option_is_named_as_python_names_it(
    change: dict[str, Any], key: str, expected: str
) -> None:
    with pytest.raises(relaylab.BadInput, match=expected) as caught:
        relaylab.plan(**NETWORK | change)
    assert caught.value.key == key and caught.value.remedy
    assert f"--{key[:4]}" not in str(caught.value)


def test_the_threads_change_no_plan() -> None:
    expected = relaylab.plan(**LOAD).to_dict()
    assert relaylab.plan(**LOAD, threads=1).to_dict() == expected
    assert json.loads(command("plan", *flags(LOAD), "--threads=3", "--json")) == expected
    assert "--threads" in command("plan", *flags(LOAD), "--threads=0", status=2)
