"""How the package shares a process: signals, threads, progress and the command."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import relaylab
from support import COMMAND, NETWORK, command

# Several minutes of work.
LONG = {"network": NETWORK, "run": {"methods": ["simulate"], "replicates": 10**9}}


def test_importing_installs_no_signal_handler() -> None:
    script = """
import signal
def handlers():
    caught = [line for line in open("/proc/self/status") if line.startswith("SigCgt")]
    return caught, [signal.getsignal(number) for number in signal.valid_signals()]
# With its own handler gone, one that was put in its place would show.
signal.signal(signal.SIGINT, signal.SIG_DFL)
before = handlers()
import relaylab
assert handlers() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_long_work_shows_progress_and_stops_on_an_interrupt(
    capsys: pytest.CaptureFixture[str],
) -> None:
    # A process that a shell starts in the background ignores SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    # This thread could not run if the work held the GIL.
    def interrupt_once_progress_shows() -> None:
        while "% done" not in capsys.readouterr().err:
            time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_progress_shows, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        relaylab.run(LONG)
    # Work that went on would keep using the processor.
    before = time.process_time()
    time.sleep(1)
    assert time.process_time() - before < 0.05
    assert relaylab.run({"network": NETWORK}).frame.height == 2


def cost_with(sources: int) -> float:
    network = {**NETWORK, "sources": sources}
    return float(relaylab.run({"network": network}).frame["cost"][0])


def test_several_threads_may_call_at_once() -> None:
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost_with, range(1, 20))) == list(map(cost_with, range(1, 20)))


def test_the_command_has_the_programs_version_and_statuses() -> None:
    assert command("--version") == f"relaylab {relaylab.__version__}\n"
    assert "absent.toml" in command("run", "absent.toml", status=2)


def test_the_command_stops_on_an_interrupt_as_the_program_does() -> None:
    spec = relaylab.run({"network": NETWORK}).write_spec("spec.toml")
    long = ["--set=run.methods=simulate", "--set=run.replicates=1e9"]
    with subprocess.Popen([COMMAND, "run", spec, *long], stderr=subprocess.PIPE, text=True) as run:
        assert run.stderr is not None and any("Computing" in line for line in run.stderr)
        run.send_signal(signal.SIGINT)
        assert "interrupted" in run.stderr.read() and run.wait() == 3


def test_a_clusters_tasks_start_the_command_and_not_python(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    """The mock of `sbatch` keeps the script, and refuses it."""
    for name in ["sbatch", "squeue", "scancel", "scontrol"]:
        Path(name).write_text("#!/bin/sh\nexit 1\n")
        Path(name).chmod(0o755)
    Path("sbatch").write_text("#!/bin/sh\ncat >script\nexit 1\n")
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    spec = relaylab.run({"network": NETWORK}).write_spec("spec.toml")
    arguments = [str(COMMAND), "run", str(spec), "--executor=slurm"]
    subprocess.run(arguments, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    assert f"exec '{COMMAND}' run --shard" in Path("script").read_text()
