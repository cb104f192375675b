"""The package against the program, whose reports are in the folder `RELAYLAB_REPORTS`."""

import json
import os
import re
import shutil
from pathlib import Path

import polars as pl
import pytest
import tomllib

import relaylab
from support import REPOSITORY, command


def bits(frame: pl.DataFrame) -> list[list[object]]:
    return [[it.hex() if isinstance(it, float) else it for it in row] for row in frame.rows()]


def is_quick(spec: Path) -> bool:
    forecast = command("run", spec, "--dry-run", "--threads=1")
    seconds = re.search(r"about ([\d.]+) s\b", forecast)
    return seconds is not None and float(seconds[1]) < 2


@pytest.mark.parametrize(
    "spec", sorted((REPOSITORY / "experiments").glob("*.toml")), ids=lambda spec: spec.stem
)
def test_the_frame_is_the_programs_to_the_last_bit(
    spec: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    reports = Path(os.environ["RELAYLAB_REPORTS"])
    # The file is computed afresh if that is quick, and else from the program's cache.
    if not is_quick(spec):
        shutil.copytree(reports / ".cache", tmp_path / ".cache")
    from_file = relaylab.run(spec, cache=tmp_path)
    monkeypatch.chdir(spec.parent)
    from_dict = relaylab.run(tomllib.loads(spec.read_text(encoding="utf-8")), cache=tmp_path)

    expected = pl.read_parquet(reports / spec.stem / "results.parquet")
    checks = json.loads((reports / spec.stem / "checks.json").read_bytes())
    for results in [from_file, from_dict]:
        assert results.frame.schema == expected.schema
        assert bits(results.frame) == bits(expected)
        assert [(it.name, it.verdict, it.reason) for it in results.checks] == [
            (it["name"], it["verdict"], it["reason"]) for it in checks
        ]
