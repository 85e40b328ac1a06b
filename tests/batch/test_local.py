"""Real worker processes, and what becomes of a batch when one of them, or the batch itself, is killed."""

import multiprocessing
import os
import signal
import threading

import pytest

from balsep_cli import generate
from balsep_cli.api.solving import SolveRequest
from balsep_cli.batch.local import run_locally
from balsep_cli.batch.task import GraphTask
from balsep_cli.settings import Settings
from tests.batch.support import FAST, records, save_many
from tests.cli.support import run, save, start


def test_a_killed_worker_costs_only_its_graph():
    os.mkfifo("stuck.graph")
    good = save(generate.grid(4, 4), "good.graph")
    others = set(multiprocessing.active_children())

    def kill_the_reader():
        with open("stuck.graph", "w"):
            (worker,) = set(multiprocessing.active_children()) - others
            os.kill(worker.pid, signal.SIGKILL)

    threading.Thread(target=kill_the_reader, daemon=True).start()
    request = SolveRequest(settings=Settings("fast"))
    tasks = [GraphTask(path, request, ()) for path in (good, "stuck.graph", good)]
    answers = [answer.record for _, answer in run_locally(tasks, 1)]
    assert [answer["status"] for answer in answers] == ["finished", "error", "finished"]
    assert "killed by signal 9" in answers[1]["error"]
    assert set(multiprocessing.active_children()) == others


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_stopped_batch_leaves_no_worker_and_resumes(stop, code):
    graphs = save_many()
    command = "batch", "in", "--out", "out", *FAST, "--jobs", 2
    process = start(*command, "--json", start_new_session=True)
    process.stdout.readline()
    # A terminal sends Ctrl-C to the workers too; `kill -9` hits only the batch.
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    log = process.communicate(timeout=60)[1]  # Ends once the workers, which share the pipes, have ended.
    assert process.returncode == code
    assert b"Traceback" not in log
    assert 0 < len(os.listdir("out")) - 2 < 2 * len(graphs)
    assert "done earlier" in run(*command).stderr
    assert [found["graph"] for found in records()] == graphs
    assert len(os.listdir("out")) == 2 * len(graphs) + 2
