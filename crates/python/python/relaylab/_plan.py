"""The timer for one network."""

from typing import Any

from . import _native, _values
from ._answer import Answer
from ._trace import with_traces_as_paths
from ._waiting import wait_for


class Plan(Answer):
    """The timer for one network. Its attributes are the keys of `relaylab plan --json`."""

    aim: str | None
    confidence: float | None
    aim_met: bool | None
    time_unit: str | None
    stop_time: float | None
    """When to stop copying to relays. It is `None` if nothing is recommended, or never to stop."""
    discard_time: float | None
    discard_time_method: str | None
    discard_time_is_lower_bound: bool | None
    earliest_deadline: float | None
    fluid_stop_time: float | None
    fluid_delay: float | None
    recommended: dict[str, Any] | None
    best_practical: dict[str, Any] | None
    """With a `copy_cost`, the best policy that real nodes can follow, and its gain."""
    policies: list[dict[str, Any]]
    """The table of policies, which `polars.DataFrame` takes as it is."""
    model: dict[str, Any] | None
    notes: list[str]
    flooding_loses: dict[str, Any] | None
    """Under load, how much flooding loses against the recommended policy."""
    runner_up: dict[str, Any] | None
    """Under load, the next best policy, and how much more it costs."""
    ties: list[dict[str, Any]] | None
    """Under load, the policies that the draws cannot tell from the recommended one."""


def plan(*, threads: int | None = None, progress: bool = True, **options: object) -> Plan:
    """Finds the timer for one network, as `relaylab plan` does.

    The options are those of `relaylab plan --help`, with `_` for `-`. Give `destinations`,
    `sources` and `target`, and then either `relays` and `meeting_rate`, or a `trace`: a path, or
    what `read_trace` returns. The aim is a `copy_cost`, or a `deadline` with a `confidence`.

    With `packets` and `ttl` it finds the best policy under that load instead. `packets` is a number
    or the path of a file, and `packet_size` with `buffer` or `bandwidth` says what is scarce.
    `packet_clock` says what the times in that file count from, if they fit both clocks.

    `threads` says how many to use instead of all cores. The plan stays the same.

    >>> plan(destinations=15, relays=50, sources=10, target=0.8, meeting_rate=0.001,
    ...      copy_cost=1).aim_met
    True

    Raises `BadInput`, whose `key` is the option at fault.
    """
    contents: dict[str, bytes] = {}
    given = with_traces_as_paths(options, "trace", contents)
    keywords, count = _values.table("", given), _values.thread_count(threads) or 0
    return Plan(*wait_for(lambda it: _native.plan(keywords, count, contents, it), progress))
