"""What stands in for the library's results and traces once they have been pickled.

These hold finished files, so they need neither the spec's traces nor the work to be done again.
"""

from pathlib import Path

from . import _native
from ._errors import BadInput


class PickledResults:
    def __init__(self, results: _native.Results) -> None:
        self._head, self._omissions = "", []
        self._fault: BadInput | None = None
        try:
            self._head, self._files = results.render()
            self._omissions = results.omissions()
        except BadInput as fault:
            # A figure that cannot be drawn must not cost the numbers. It is refused when asked for.
            self._fault, self._files = fault, results.parquet_files()

    def frame(self) -> _native.Frame:
        return _native.parquet_frame(dict(self._files)["results.parquet"])

    def parquet_files(self) -> list[tuple[str, bytes]]:
        return [file for file in self._files if file[0].endswith(".parquet")]

    def tables_and_figures(self) -> list[tuple[str, bytes]]:
        return [file for file in self._report() if "/" in file[0]]

    def omissions(self) -> list[str]:
        return self._omissions

    def write_report(self, out: str) -> Path:
        return _native.write_rendered_report(self._head, self._report(), out)

    def _report(self) -> list[tuple[str, bytes]]:
        if self._fault is not None:
            raise self._fault
        return self._files


class PickledTrace:
    def __init__(self, trace: _native.Trace) -> None:
        self._parquet = trace.parquet()

    def frame(self) -> _native.Frame:
        return _native.parquet_frame(self._parquet)
