"""Shows that following a page can fail: each kind of untrue page is refused for its own reason."""

import tempfile
import unittest
from pathlib import Path

from follow import follow
from page import Fault


def fenced(info: str, code: str) -> str:
    """A block of code, as Markdown."""
    return f"```{info}\n{code}\n```\n"


TRUE_PAGE = "\n".join(
    [
        fenced("sh", "mkdir inner\ncd inner"),
        "Save this as `a.txt`:\n",
        fenced("text save=a.txt", "one 1\ntwo 2"),
        "Add this to `a.txt`:\n",
        fenced("text append=a.txt", "three 3"),
        fenced("console", "$ cat \\\n    ../inner/a.txt\none ...\n...\nthree 3"),
        fenced("console", "$ exit 2\n$ echo $?\n2"),
        fenced("pycon", ">>> import os\n>>> files = os.listdir()"),
        fenced("pycon", ">>> files\n['a.txt']"),
        fenced('sh not-run="it fails"', "false"),
    ]
)

# Each page, and words of the reason for which it must be refused.
UNTRUE_PAGES = [
    (fenced("console", "$ echo 1.25\n1.26"), "prints something else"),
    (fenced("console", "$ echo 1x25\n1.25"), "prints something else"),
    (fenced("console", "$ seq 2\n1"), "prints something else"),
    (fenced("console", "$ seq 3\n...\n3\n...\n1"), "prints something else"),
    (fenced("console", "$ seq 3\n1...3"), "prints something else"),
    (fenced("console", "$ echo warning >&2"), "prints something else"),
    (fenced("console", "$ true\n$ echo $?\n1"), "prints something else"),
    (fenced("console", "$ exit 3\n..."), "exits with 3"),
    (fenced("console", "output with no command"), "must start with"),
    (fenced("sh", "false\ntrue"), "exit with 1"),
    (fenced("sh", "false | cat"), "exit with 1"),
    (fenced("pycon", ">>> 1 + 1\n3"), "answers something else"),
    (fenced("pycon", "1 + 1"), "must have a line"),
    (fenced("toml", "seed = 1"), "nothing checks this block"),
    (fenced("toml save=a.toml", "seed = 1"), "does not tell the reader"),
    ("`b/a.toml`\n\n" + fenced("toml save=b/a.toml", "seed = 1"), "not yet made a place"),
    (fenced("sh not-run", "false"), "a mark is"),
    (fenced("sh skip=yes", "false"), "a mark is"),
    ("  ```sh\n  false\n  ```\n", "is indented"),
    (f"<!--\n{fenced('sh', 'false')}-->\n", "exit with 1"),
    ("Words alone.\n", "no step"),
]


def follow_text(page: str) -> tuple[int, int]:
    """Follows a guide that has this text."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "guide.md"
        path.write_text(page, encoding="utf-8")
        return follow(path)


class Following(unittest.TestCase):
    """What `follow` accepts and refuses."""

    def test_a_true_page_passes(self) -> None:
        self.assertEqual(follow_text(TRUE_PAGE), (7, 8))

    def test_each_untrue_page_is_refused(self) -> None:
        for page, reason in UNTRUE_PAGES:
            with self.subTest(page), self.assertRaisesRegex(Fault, reason):
                follow_text(page)


if __name__ == "__main__":
    unittest.main()
