"""Reads a page of the manual into its blocks of code, and compares shown output with real output.

docs/reference/architecture.md says what the marks on a block mean.
"""

import re
import shlex
from dataclasses import dataclass

MARKS = {"save", "append", "needs-trace", "not-run"}
FENCED = re.compile(r"^```(?P<info>[^\n]*)\n(?P<code>.*?)^```$", re.MULTILINE | re.DOTALL)
# A command starts with a prompt, and goes on for as long as its lines end in a backslash.
EXCHANGE = re.compile(
    r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)",
    re.MULTILINE,
)
LEFT_OUT = "..."
# Which of these lines appear depends on the machine's speed, so the manual shows none.
PROGRESS = re.compile(r"^(?:Computing [\d,]+ tasks?\b|\d+% done\b).*\n", re.MULTILINE)


class Fault(Exception):
    """A page says something that is not so, or cannot be followed."""


@dataclass(frozen=True)
class Block:
    """A fenced block of code."""

    line: int
    language: str
    marks: dict[str, str]
    code: str
    introduction: str
    """The paragraph before it."""


def blocks(page: str) -> list[Block]:
    """The blocks of a page in order, with those that an HTML comment hides from readers."""
    found = []
    for match in FENCED.finditer(page):
        before = page[: match.start()]
        line = before.count("\n") + 1
        language, *words = shlex.split(match["info"]) or [""]
        marks = {name: value for name, _, value in (word.partition("=") for word in words)}
        if not (marks.keys() <= MARKS and all(marks.values())):
            raise Fault(f"line {line}: a mark is NAME=VALUE, where NAME is one of {sorted(MARKS)}")
        introduction = before.rstrip().rpartition("\n\n")[2]
        found.append(Block(line, language, marks, match["code"], introduction))
    if len(re.findall(r"^[ \t>]*(?:```|~~~)", page, re.MULTILINE)) != 2 * len(found):
        raise Fault("a block is indented, left open or fenced with ~~~, so it would not be run")
    return found


def exchanges(transcript: str) -> list[tuple[str, str]]:
    """Each command of a `console` block, with the output that is shown for it."""
    if not transcript.startswith("$ "):
        raise Fault("a console block must start with `$ ` and a command")
    return [(match["command"], match["shown"]) for match in EXCHANGE.finditer(transcript)]


def lines(output: str) -> list[str]:
    """The lines of some output, without progress and the white space that a reader cannot see."""
    return [line.rstrip() for line in PROGRESS.sub("", output).rstrip().lstrip("\n").splitlines()]


def agrees(shown: str, real: str) -> bool:
    """Whether they are the same. `...` stands for any lines, or within a line for any of it."""
    pattern = "".join(
        r"(?:.*\n)*?"
        if line.strip() == LEFT_OUT
        else ".*".join(map(re.escape, line.split(LEFT_OUT))) + r"\n"
        for line in lines(shown)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(real))) is not None
