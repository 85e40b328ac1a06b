"""What takes a real process: pipes, terminals, signals and what start-up loads."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from balsep_cli import generate
from balsep_cli.api.solving import SolveJob
from tests.cli.support import PROGRAM, ctrl_c_enabled, record, run, save, start

pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def loaded_by(*args):
    report = "print(os.environ['OPENBLAS_NUM_THREADS'], *sys.modules)"
    script = f"import atexit, os, sys, balsep_cli.__main__ as m; atexit.register(lambda: {report}); m.main()"
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "8"}
    output = subprocess.check_output([sys.executable, "-c", script, *args], text=True, env=environment)
    threads, *modules = output.splitlines()[-1].split()
    assert threads == "1"
    return set(modules)


def test_start_up_loads_only_what_it_needs():
    assert not loaded_by("solve", "--help") & {"numpy", "rich"}
    slow = {"rich", "matplotlib", "distributed", "scipy.optimize", "scipy.linalg"}
    assert not loaded_by("solve", "grid.graph", "--preset", "fast") & {*slow, "igraph"}


def test_the_shell_completes_commands_options_and_choices():
    def complete(line):
        words = {"COMP_WORDS": line, "COMP_CWORD": str(len(line.split()) - 1)}
        environment = {**os.environ, "_BALSEP_COMPLETE": "bash_complete", **words}
        return subprocess.check_output(PROGRAM, env=environment, text=True).split()

    assert complete("balsep ve") == ["plain,verify"]
    assert complete("balsep solve g --imb") == ["plain,--imbalance"]
    assert complete("balsep solve g --preset s") == ["plain,strong"]


def test_a_closed_pipe_ends_quietly_and_loses_no_file():
    with start("solve", "grid.graph", "--preset", "fast", "-q", "--separator", "-", "-o", "p") as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0
    run("verify", "grid.graph", "p")


def test_an_output_does_not_overwrite_redirected_input():
    with open("grid.graph") as graph, start("solve", "-", "-o", "grid.graph", stdin=graph) as process:
        assert b"overwrite an input" in process.stderr.read()
    assert process.returncode == 2


def test_a_certificate_can_come_through_a_pipe():
    proof = run("solve", "grid.graph", "-o", "p", "--certificate", "-").stdout_bytes
    process = start("verify", "grid.graph", "p", "--certificate", "-", "--json", stdin=subprocess.PIPE)
    assert json.loads(process.communicate(proof)[0])["lower_bound"] > 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stop_signal_writes_the_best_answer(stop):
    save(generate.grid(25, 25, 25), "cube.graph")
    process = start("solve", "cube.graph", "--preset", "strong", "-v", "--json", "-o", "p")
    process.stderr.readline()
    process.send_signal(stop)
    output, log = process.communicate()
    assert process.returncode == 128 + stop, log
    assert json.loads(output)["status"] == "interrupted"
    assert record("verify", "cube.graph", "p")["weight"] == json.loads(output)["weight"]


def on_a_narrow_terminal(*args):
    """What a command shows on 50 columns, and its standard output."""
    screen, far_end = pty.openpty()
    termios.tcsetwinsize(far_end, (24, 50))
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1", "COLUMNS": "50"}
    process = start(*args, stderr=far_end, env=environment)
    os.close(far_end)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    return re.sub(r"\x1b\[[?0-9;]*[A-Za-z]", "", shown.decode()), process.communicate()[0]


def test_an_exact_solve_shows_how_much_is_done_and_what_is_left():
    save(generate.grid(7, 7, 7), "cube.graph")
    text, _ = on_a_narrow_terminal("solve", "cube.graph", "--preset", "fast", "--exact", "--time-limit", 3)
    assert re.search(r"\d+% of a proof of \d+", text)
    assert re.search("left to prove it optimal|out of reach", text)
    assert "…" not in text


def test_a_batch_shows_the_graphs_that_are_running():
    save(generate.grid(12, 12, 12), "[red]cube.graph")
    text, _ = on_a_narrow_terminal("batch", "[red]cube.graph", "grid.graph", "--out", "out", "--jobs", 1)
    assert re.search(r"0/2 graphs.*\s+\d+ s  \[red\]cube\.graph", text)
    assert not re.search(r"1/2 graphs.*\s+\d+ s  \[red\]cube\.graph", text)


def test_a_narrow_terminal_gets_whole_numbers_and_captions():
    Path("heavy").write_text("1000003\n" * 20**3)
    save(generate.grid(20, 20, 20), "cube.graph")
    text, output = on_a_narrow_terminal("solve", "cube.graph", "--weights", "heavy", "--json")
    answer = json.loads(output)
    assert max(map(len, re.split(r"[\r\n]", text))) <= 50
    assert re.search(r"oracle round \d+ of \d+, \d+ flows?", text)
    assert f"least {answer['lower_bound']:,}" in text[text.index("Bound") :]
    assert "…" not in text


def test_a_terminal_that_hangs_up_loses_no_answer():
    save(generate.grid(25, 25, 25), "cube.graph")
    screen, far_end = pty.openpty()
    process = start(
        "solve", "cube.graph", "--preset", "strong", stderr=far_end, env={**os.environ, "TERM": "xterm"}
    )
    os.close(far_end)
    shown = b""
    while b"weight" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    process.send_signal(signal.SIGHUP)
    process.communicate()
    assert process.returncode == 128 + signal.SIGHUP
    run("verify", "cube.graph", "cube.part")


@pytest.mark.parametrize("args", [["--help"], ["solve", "--help"], ["--version"]])
def test_help_to_a_full_disk_is_a_message(args):
    if not os.path.exists("/dev/full"):
        pytest.skip("there is no /dev/full")
    with open("/dev/full", "w") as full, start(*args, stdout=full) as process:
        [line] = process.stderr.read().splitlines()
    assert (process.returncode, line[:7]) == (2, b"Error: ")


def test_ctrl_c_after_the_search_does_not_lose_the_answer(monkeypatch):
    check = SolveJob.result
    monkeypatch.setattr(SolveJob, "result", lambda *args: signal.raise_signal(signal.SIGINT) or check(*args))
    with ctrl_c_enabled():
        run("solve", "grid.graph", "--preset", "fast", code=130)
    run("verify", "grid.graph", "grid.part")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_progress_and_colour_unless_refused(no_color):
    name = save(generate.grid(25, 25, 25), "[red]cube.graph")
    screen, far_end = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color, "COLUMNS": "100"}
    process = start("solve", name, "--preset", "paper", "--flow", "native", stderr=far_end, env=environment)
    os.close(far_end)
    shown = b""
    while b"oracle round" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    with suppress(OSError):  # Linux ends a terminal's output with an error.
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert process.communicate()[0] == b""
    assert re.search(r"weight [\d,]+, bound \d.*α in \[.*\[red\]cube\.part", shown.decode(), re.DOTALL)
    assert bool(COLOUR.search(shown.decode())) == (not no_color)
    assert Path("[red]cube.part").exists()
