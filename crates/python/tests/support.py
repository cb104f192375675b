"""What several files of tests use."""

import subprocess
import sys
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).parents[3]
COMMAND = Path(sys.executable).with_name("relaylab")

NETWORK: dict[str, Any] = {
    "destinations": 15,
    "relays": 50,
    "sources": 10,
    "target": 0.8,
    "meeting_rate": 0.001,
    "copy_cost": 1,
}


def command(*arguments: object, status: int = 0) -> str:
    """What the command prints: its results if it succeeds, and else its complaint."""
    words = [str(word) for word in (COMMAND, *arguments)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def flags(options: dict[str, Any]) -> list[str]:
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
