"""Python's values as the plain ones that a spec can hold."""

import array
import contextlib
import datetime
import decimal
import itertools
import numbers
import os
import struct
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import refusal, wrong_type

Plain: TypeAlias = "bool | int | float | str | list[Plain] | dict[str, Plain]"
PathLike: TypeAlias = "str | os.PathLike[str]"

# No spec comes near these limits. They stop a dict that holds itself, and an endless iterator.
DEEPEST = 20
LONGEST = 1_000_000
# As on the command line.
MOST_THREADS = 4096


def plain(key: str, value: object, depth: int = 0) -> Plain:
    """A value in plain types. An entry that is `None` is left out, as if it were not given."""
    if depth > DEEPEST:
        raise refusal(key, f"`{key}` is nested too deeply", "see whether it holds itself")
    value = _from_numpy(key, value)
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return text(key, value)
    if isinstance(value, os.PathLike):
        return text(key, os.fsdecode(value))
    if isinstance(value, numbers.Real | decimal.Decimal):
        return _number(key, value)
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(seconds=1)!r}s"
    if isinstance(value, Mapping):
        return table(key, value, depth)
    if isinstance(value, set | frozenset):
        raise wrong_type(key, value, "give a list, which has an order")
    if hasattr(value, "columns"):
        raise wrong_type(key, value, "give one column, or for a trace what `read_trace` returns")
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        items = list(itertools.islice(_items(value), LONGEST + 1))
        if len(items) > LONGEST:
            remedy = 'give a range, as in {"from": 1, "to": 1000, "step": 1}'
            raise refusal(key, f"`{key}` has more than {LONGEST:,} items", remedy)
        return [plain(key, item, depth + 1) for item in items]
    raise wrong_type(key, value, "give a number, text, True or False, a list or a dict")


def table(key: str, entries: Mapping[str, object], depth: int = 0) -> dict[str, Plain]:
    """A dict in plain types. `key` is its name in messages, which is empty at the top level."""
    converted = {}
    for name, value in entries.items():
        if not isinstance(name, str):
            raise refusal(key, f"the key {name!r} is not text", "write it in quotes")
        if value is not None:
            converted[text(key, name)] = plain(f"{key}.{name}" if key else name, value, depth + 1)
    return converted


def text(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(key, value, "give text")
    try:
        return value.encode().decode()
    except UnicodeEncodeError:
        raise refusal(key, f"{value!a} is not valid Unicode", "use other characters") from None


def path(key: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(key, value, "give a path, as text or as a pathlib.Path")
    name = text(key, os.fsdecode(value))
    if not name or "\0" in name:
        raise refusal(key, f"`{key}` cannot be {name!r}", "give the path of a file or a folder")
    return os.path.expanduser(name)


def thread_count(threads: object) -> int | None:
    if threads is None:
        return None
    count = plain("threads", threads)
    if type(count) is not int or not 1 <= count <= MOST_THREADS:
        remedy = f"give a whole number from 1 to {MOST_THREADS}"
        raise refusal("threads", f"`threads` cannot be {count!r}", remedy)
    return count


def _as_written(number: float, size: int) -> float:
    """A float that was stored in so many bytes, as the shortest decimal that is stored alike.

    As a plain float, a float32 of 0.8 is a little above 0.8. Such a target could need one more
    destination.
    """
    code = {2: "e", 4: "f"}.get(size)
    if code is None:
        return number
    stored = struct.pack(code, number)
    for digits in range(1, 10):
        short = float(f"{number:.{digits}g}")
        # Rounding the greatest floats up leaves their range.
        with contextlib.suppress(OverflowError):
            if struct.pack(code, short) == stored:
                return short
    return number


def _items(values: Any) -> Iterable[object]:
    """The items of a sequence. Most that hold narrow floats widen them as they hand them out."""
    polars, numpy = sys.modules.get("polars"), sys.modules.get("numpy")
    if polars and isinstance(values, polars.Series):
        size = {"Float16": 2, "Float32": 4}.get(str(values.dtype), 8)
    elif isinstance(values, array.array | memoryview):
        size = values.itemsize
    elif numpy and hasattr(values, "__array__"):
        size = numpy.asarray(values).itemsize
    else:
        size = 8
    return (_as_written(item, size) if type(item) is float else item for item in values)


def _from_numpy(key: str, value: object) -> object:
    # A value can only be NumPy's if the caller has imported NumPy, so it is never imported here.
    numpy = sys.modules.get("numpy")
    if numpy is None:
        return value
    if isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, numpy.floating):
        return _as_written(float(value), value.itemsize)
    if isinstance(value, numpy.timedelta64):
        if numpy.isnat(value) or numpy.datetime_data(value.dtype)[0] in ["generic", "Y", "M"]:
            raise refusal(key, f"`{key}` cannot be {value!r}", "give it in days or a finer unit")
        return f"{float(value / numpy.timedelta64(1, 's'))!r}s"
    return bool(value) if isinstance(value, numpy.bool_) else value


def _number(key: str, value: numbers.Real | decimal.Decimal) -> int | float:
    try:
        real = float(value)
    except (OverflowError, ValueError):
        raise refusal(key, f"`{key}` is not a finite number", "give one, such as 0.5") from None
    return int(value) if isinstance(value, numbers.Integral) else real
