import json
from typing import Any

import numpy as np
import pytest

import relaylab
from support import NETWORK, command, flags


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
    assert set(relaylab.Plan.__annotations__) <= set(expected)


@pytest.mark.parametrize(
    ("change", "key", "expected"),
    [
        ({"target": 80}, "target", "for 80% write 0.8"),
        ({"meeting_rate": None}, "meeting_rate", "not provided: meeting_rate"),
        ({"meeting_rte": 1}, "meeting_rte", "did you mean `meeting_rate`"),
        ({"deadline": 100}, "copy_cost", "cannot be used with 'deadline'"),
        ({"sources": [1, 2]}, "sources", "it is a list"),
        ({"sources": "--help"}, "sources", "it is text"),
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
