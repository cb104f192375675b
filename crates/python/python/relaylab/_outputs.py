"""The parts of results that display themselves: checks, tables and figures."""

from __future__ import annotations

import base64
import html
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Check:
    """One check of a spec."""

    name: str
    kind: str
    verdict: str
    """`"pass"`, `"fail"` or `"inconclusive"`."""
    reason: str
    noticeable_error: float | None
    """For a check that simulates: the least relative error in the meeting rate it would notice."""

    @property
    def passed(self) -> bool:
        """Whether the verdict is `"pass"`."""
        return self.verdict == "pass"

    def __str__(self) -> str:
        return f"{self.verdict}: {self.name}. {self.reason}"

    def _repr_html_(self) -> str:
        verdict, name, reason = map(html.escape, [self.verdict, self.name, self.reason])
        return f"<p><strong>{verdict}</strong>: {name}<br>{reason}</p>"


class Checks(tuple[Check, ...]):
    """The checks of a spec, in its order."""

    def __repr__(self) -> str:
        return "\n".join(map(str, self)) or "No checks."

    def _repr_html_(self) -> str:
        return "".join(check._repr_html_() for check in self) or "<p>No checks.</p>"


@dataclass(frozen=True, repr=False)
class Table:
    """A `[[table]]` of a spec, as the files of its report hold it."""

    name: str
    markdown: str
    latex: str
    csv: str
    """Its numbers, unrounded."""

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


@dataclass(frozen=True)
class Figure:
    """A `[[figure]]` of a spec, as the files of its report hold it."""

    name: str
    svg: str = field(repr=False)
    pdf: bytes = field(repr=False)
    png: bytes = field(repr=False)
    latex: str = field(repr=False)
    csv: str = field(repr=False)
    """Its numbers, unrounded."""

    def _repr_html_(self) -> str:
        # As an image of its own, it shares no ids with the other figures of the page.
        source = f"data:image/svg+xml;base64,{base64.b64encode(self.svg.encode()).decode()}"
        return f'<img alt="{html.escape(self.name)}" src="{source}">'

    def _repr_png_(self) -> bytes:
        return self.png
