"""The `relaylab` command."""

import os
import sys

from . import _native


def main() -> int:
    return _native.command_line(os.path.abspath(sys.argv[0]), sys.argv)
