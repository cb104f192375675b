"""Opens each index.html in headless Chromium, with no network, and finds what it should show.

Usage: browser.py REPORTS...
"""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import TypedDict
from urllib.parse import unquote

from folders import names, reports

# A phone's width and a desktop's, in pixels.
WIDTHS = (360, 1280)

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # So that the probe may read the pages in its frames.
    "--allow-file-access-from-files",
)

# Measures each frame once all have loaded, and leaves the answer as the page's only content.
PROBE = """<script>
onload = () => {
  const shown = (part) => part !== null && part.getBoundingClientRect().height > 0;
  const views = [...document.querySelectorAll("iframe")].map(({ contentDocument: page }) => {
    const all = (selector) => [...page.querySelectorAll(selector)];
    const spills = (text) => {
      const [inner, outer] = [text, text.closest("svg")].map((part) => part.getBoundingClientRect());
      return inner.left < outer.left - 1 || inner.right > outer.right + 1 ||
        inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
    };
    return {
      shown: all("figure").filter((it) => shown(it.querySelector("td, svg text"))).map((it) => it.id),
      links: all("a").map((link) => link.getAttribute("href")),
      foreign: all("script, link, img, image, iframe, object, embed")
        .filter((it) => !it.matches(".cards img")).map((it) => it.tagName),
      broken: all("img").filter((it) => it.naturalWidth === 0).map((it) => it.getAttribute("src")),
      clipped: all("svg text").filter(spills).map((text) => text.textContent),
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    };
  });
  document.body.innerHTML = "<pre></pre>";
  document.querySelector("pre").textContent = JSON.stringify(views);
};
</script>"""


class View(TypedDict):
    """What the probe saw of one page at one width."""

    shown: list[str]
    links: list[str]
    foreign: list[str]
    broken: list[str]
    clipped: list[str]
    overflow: int


def look(frames: list[tuple[Path, int]]) -> list[View]:
    """Opens each folder's page at a width."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("chromium is not on PATH; install it")
    # Chromium refuses to start as root with its sandbox on.
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    tags = [
        f'<iframe width="{width}" src="{(folder / "index.html").as_uri()}"></iframe>'
        for folder, width in frames
    ]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
        probe = Path(work) / "probe.html"
        probe.write_text(f"<!DOCTYPE html><head>{PROBE}</head>{''.join(tags)}", encoding="utf-8")
        profile = f"--user-data-dir={work}/profile"
        command = [chromium, *FLAGS, *sandbox, profile, "--dump-dom", probe.as_uri()]
        run = subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=300, check=False
        )
    answer = re.search(r"<body><pre>(.*)</pre></body>", run.stdout, re.DOTALL)
    if answer is None:
        sys.exit(f"Chromium did not open the pages:\n{run.stderr}")
    views: list[View] = json.loads(html.unescape(answer.group(1)))
    return views


def faults(folder: Path, view: View) -> list[str]:
    """What is wrong with a report's page, or with the index of reports."""
    wanted = [
        f"{kind}-{name}" for kind in ("table", "figure") for name in names(folder, f"{kind}s")
    ]
    targets = [folder / unquote(link) for link in view["links"]]
    return [
        *(f"does not show {name}" for name in wanted if name not in view["shown"]),
        *(f"links to {target}, which is missing" for target in targets if not target.is_file()),
        *(f"has no link to {page}" for page in folder.glob("*/index.html") if page not in targets),
        *(f"holds a {tag} element" for tag in view["foreign"]),
        *(f"cannot show the picture {source}" for source in view["broken"]),
        *(f"cuts off the text {text!r} in a figure" for text in view["clipped"]),
        *([f"is {view['overflow']} pixels too wide"] if view["overflow"] > 0 else []),
    ]


def main(roots: list[Path]) -> None:
    """Fails on any fault in any page."""
    folders = [folder for root in roots for folder in (root.resolve(), *reports(root))]
    frames = [(folder, width) for folder in folders for width in WIDTHS]
    found = [
        f"{folder}/index.html at {width} pixels {fault}"
        for (folder, width), view in zip(frames, look(frames), strict=True)
        for fault in faults(folder, view)
    ]
    if found:
        sys.exit("\n".join(found))
    print(f"Chromium found every table and figure in {len(folders)} pages, narrow and wide")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
