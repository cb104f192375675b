"""The library's columns as polars frames.

The library decodes them, since polars' own readers would hang in a forked process.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from . import _native
from ._waiting import wait_for

if TYPE_CHECKING:
    import polars as pl


def frame_of(columns: Callable[[], _native.Frame]) -> pl.DataFrame:
    import polars as pl

    return pl.DataFrame(wait_for(lambda _: columns()))
