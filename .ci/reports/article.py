"""Compiles a two-column article that inputs every table, figure and macro of some reports.

Usage: article.py REPORTS WORK
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from folders import names, reports

PREAMBLE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs,pgfplots}
\begin{document}"""

# What pdflatex reports without failing, though it would spoil a paper.
FAULTS = re.compile(
    r"^(?:!|Overfull|Missing character|.*(?:Float too large|multiply defined|undefined"
    r"|found PDF version)).*",
    re.MULTILINE,
)


def section(report: Path, folder: str) -> list[str]:
    """One report's part of the article, as a user would write it."""
    macros = (report / "macros.tex").read_text(encoding="utf-8")
    commands = re.findall(r"^\\newcommand\{(\\[A-Za-z]+)\}", macros, re.MULTILINE)
    # The group ends the macros, since another spec may use the same names.
    lines = [r"\begingroup", rf"\input{{{folder}/macros}}", r"\section{A report}"]
    for command in commands:
        lines.append(
            rf"\noindent In text {command}.\par\noindent In a formula $x = {command}$.\par"
        )
    for kind in ("tables", "figures"):
        lines += [rf"\input{{{folder}/{kind}/{name}.tex}}" for name in names(report, kind)]
    lines.append(r"\clearpage")
    # The first of each also goes into a float of the author's own, and so does a PDF.
    for name in names(report, "figures")[:1]:
        path = f"{folder}/figures/{name}"
        lines += [
            rf"\begin{{figure}}\centering\input{{{path}.tex}}\caption{{Bare}}\end{{figure}}",
            rf"\begin{{figure}}\includegraphics[width=\linewidth]{{{path}.pdf}}\end{{figure}}",
        ]
    for name in names(report, "tables")[:1]:
        path = f"{folder}/tables/{name}.tex"
        if (report / "tables" / f"{name}.tex").read_text(encoding="utf-8").count(r"\toprule") == 1:
            lines.append(
                rf"\begin{{table*}}\centering\caption{{Bare}}\input{{{path}}}\end{{table*}}"
            )
    return [*lines, r"\clearpage", r"\endgroup"]


def compile_article(work: Path, *options: str) -> tuple[int, str]:
    """Runs pdflatex once, and returns its exit status and its log."""
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape"]
    run = subprocess.run(
        [*command, *options, "article.tex"],
        cwd=work,
        env={**os.environ, "max_print_line": "1000"},
        capture_output=True,
        timeout=900,
        check=False,
    )
    return run.returncode, (work / "article.log").read_text(encoding="utf-8", errors="replace")


def main(root: Path, work: Path) -> None:
    """Writes the article into `work`, compiles it, and fails on any fault."""
    work.mkdir(parents=True, exist_ok=True)
    lines, floats = [PREAMBLE], 0
    for number, report in enumerate(reports(root)):
        # A spec's name may be anything, so its folder is given one that TeX can read.
        shutil.copytree(report, work / f"spec{number}", dirs_exist_ok=True)
        lines += section(report, f"spec{number}")
        floats += len(names(report, "tables")) + len(names(report, "figures"))
    (work / "article.tex").write_text("\n".join([*lines, r"\end{document}", ""]), encoding="utf-8")

    # The second run reads back the labels and the captions that the first one wrote.
    status, log = compile_article(work, "-draftmode")
    if status == 0:
        status, log = compile_article(work)
    faults = FAULTS.findall(log)
    if status != 0 or faults:
        ending = log.splitlines()[-30:] if status != 0 else []
        sys.exit("\n".join([f"pdflatex found faults in {root}:", *faults, *ending]))
    labels = (
        (work / "article.aux").read_text(encoding="utf-8", errors="replace").count(r"\newlabel")
    )
    if labels != floats:
        sys.exit(f"{root} has {floats} tables and figures, but the article has {labels} labels")
    print(f"pdflatex set {floats} tables and figures with no error and no overfull box")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
