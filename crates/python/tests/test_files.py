"""The package replaces no file of the user's, and what it saves can be run."""

from pathlib import Path
from typing import Any

import polars as pl
import pytest

import relaylab
from support import NETWORK, command

CONTACTS = "start,end,a,b\n0,5,1,2\n10,15,2,3\n90,99,1,3\n"


def results_with(**network: float) -> relaylab.Results:
    return relaylab.run({"network": NETWORK | network}, name="one")


def test_a_report_of_another_spec_of_the_same_name_is_kept(monkeypatch: pytest.MonkeyPatch) -> None:
    first = relaylab.run(results_with().write_spec("a/one.toml"))
    others = [
        results_with(relays=40),
        relaylab.run(results_with(relays=40).write_spec("b/one.toml")),
    ]
    monkeypatch.chdir("b")
    report = first.write_report("../reports")
    for other in others:
        with pytest.raises(relaylab.BadInput, match="is the report of ../a/one.toml"):
            other.write_report("../reports")
    assert pl.read_parquet(report / "results.parquet").equals(first.frame)


def test_a_dicts_report_is_kept_from_another_specs_file() -> None:
    results_with().write_report("reports")
    complaint = command("run", results_with(relays=40).write_spec("one.toml"), status=2)
    assert "given as a dict" in complaint


def test_a_script_and_its_saved_spec_share_a_report_while_the_script_is_edited() -> None:
    for relays in [50, 40, 40, 30]:
        results = results_with(relays=relays)
        report = results.write_report("reports")
        command("run", results.write_spec("experiments/one.toml"))
        assert pl.read_parquet(report / "results.parquet").equals(results.frame)
    Path("experiments/one.toml").unlink()
    relaylab.run({"network": NETWORK}).write_report("reports")
    assert "is gone" not in Path("reports/README.md").read_text(encoding="utf-8")


def test_a_spec_that_the_user_wrote_or_edited_is_kept() -> None:
    edited = results_with().write_spec("edited.toml")
    for file in [edited, Path("mine.toml")]:
        file.write_text("# Mine\n" + results_with().spec)
        with pytest.raises(relaylab.BadInput, match="is in the way") as caught:
            results_with(relays=40).write_spec(file)
        assert caught.value.key == "path" and file.read_text().startswith("# Mine")


def test_a_plot_does_not_replace_a_users_file() -> None:
    for name in ["office.csv", "rhythm.csv"]:
        Path(name).write_text(CONTACTS)
    with pytest.raises(relaylab.BadInput, match="rhythm.csv is in the way") as caught:
        relaylab.read_trace("office.csv", plots=".")
    assert caught.value.key == "plots" and Path("rhythm.csv").read_text() == CONTACTS


@pytest.mark.parametrize(
    "path",
    ["office.csv", ["office.csv"], [{"path": "office.csv"}], [{"path": "office.csv", "name": "A"}]],
)
def test_a_spec_saved_elsewhere_reads_the_same_files(path: object) -> None:
    Path("office.csv").write_text(CONTACTS)
    Path("packets.csv").write_text("time,source,destination\n1,1,3\n")
    Path("specs").mkdir()
    Path("specs/office.csv").write_text(CONTACTS.replace("10,15", "40,45"))
    spec: dict[str, Any] = {
        "description": "Kept.",
        "trace": {"path": path},
        "traffic": {"packets": "packets.csv", "ttl": 50},
        "run": {"policies": "always", "methods": "replay"},
    }
    results = relaylab.run(spec)
    again = relaylab.run(results.write_spec("specs/spec.toml"))
    moved_on = relaylab.run(again.write_spec("far/away/spec.toml"))
    assert again.frame.equals(results.frame) and moved_on.frame.equals(results.frame)
    assert "Kept." in moved_on.spec
