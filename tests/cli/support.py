"""Two ways to run the program: in this process, which is quick, and as a user does."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from click.testing import CliRunner

from balsep_cli import formats
from balsep_cli.cli.main import balsep

PROGRAM = [sys.executable, "-m", "balsep_cli"]


def run(*args, input=None, code=0):
    result = CliRunner().invoke(balsep, list(map(str, args)), input=input, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def record(*args, **options):
    return json.loads(run(*args, "--json", **options).stdout)


def start(*args, **options):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with ctrl_c_enabled():
        return subprocess.Popen([*PROGRAM, *map(str, args)], **{**streams, **options})


@contextmanager
def ctrl_c_enabled():
    """A shell starts a background job, as the tests may be, with Ctrl-C ignored. Children inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def save(graph, path):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(formats.graph_bytes(graph, formats.format_of(path)))
    return str(path)
