"""Plain values as the text of a spec, or of an option.

Libraries that write TOML move a table's inner tables to its end. That would reorder the axes of a
sweep, so here every value keeps its place.
"""

import json
import re

from ._values import Plain


def document(spec: dict[str, Plain]) -> str:
    top, sections = [], []
    for name, entry in spec.items():
        items = entry if isinstance(entry, list) else [entry]
        tables = [item for item in items if isinstance(item, dict)]
        if tables and len(tables) == len(items):
            header = f"[[{_key(name)}]]" if isinstance(entry, list) else f"[{_key(name)}]"
            sections += ["\n".join([header, *_pairs(table)]) for table in tables]
        else:
            top += _pairs({name: entry})
    return "\n\n".join(filter(None, ["\n".join(top), *sections])) + "\n"


def value(plain: Plain) -> str:
    if isinstance(plain, bool):
        return str(plain).lower()
    if isinstance(plain, str):
        # JSON's escapes are TOML's too, but it leaves this one character bare.
        return json.dumps(plain, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(plain, list):
        return f"[{', '.join(map(value, plain))}]"
    if isinstance(plain, dict):
        return f"{{ {', '.join(_pairs(plain))} }}"
    return repr(plain)


def keywords(options: dict[str, Plain]) -> list[tuple[str, str, list[str]]]:
    """Each option's name, its value as it would be typed on a command line, and its items."""

    def typed(plain: Plain) -> str:
        return plain if isinstance(plain, str) else value(plain)

    return [
        (name, typed(given), list(map(typed, given if isinstance(given, list) else [given])))
        for name, given in options.items()
    ]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)


def _pairs(table: dict[str, Plain]) -> list[str]:
    return [f"{_key(name)} = {value(entry)}" for name, entry in table.items()]
