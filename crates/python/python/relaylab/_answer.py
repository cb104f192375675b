"""What plans and traces share: the keys of their JSON as attributes, and their text."""

import html
import json
from typing import Any


class Answer:
    def __init__(self, json_text: str, text: str) -> None:
        self._json = json_text
        self._text = text
        vars(self).update(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with `--json`."""
        return dict(json.loads(self._json))

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(self._text)}</pre>'
