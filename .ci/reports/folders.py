"""Finds the reports in a folder that `relaylab run` wrote."""

import sys
from pathlib import Path


def reports(root: Path) -> list[Path]:
    """Each spec's folder. Finding none is a failure, or every check would pass."""
    found = sorted(path.parent for path in root.resolve().glob("*/results.csv"))
    if not found:
        sys.exit(f"{root} holds no report; run `cargo xtask run` first")
    return found


def names(report: Path, kind: str) -> list[str]:
    """The names of a report's `tables` or `figures`."""
    return sorted(path.stem for path in (report / kind).glob("*.csv"))
