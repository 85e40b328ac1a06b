"""A real Dask scheduler and real workers, on loopback."""

import gc
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

import distributed
import pytest

import balsep_cli
from balsep_cli import generate
from balsep_cli.batch import cluster, envelope
from tests.batch.support import FAST, records, save_many
from tests.cli.support import run, save, start

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
WITHOUT_BALSEP = "sys.modules['balsep_cli'] = None"
# Has a worker log how each search begins and ends.
LOG_SEARCHES = """
from balsep_cli.api.job import Job
def logged(search):
    def search_aloud(job, *args, **options):
        print("search begins on", job.graph.vertices, file=sys.stderr, flush=True)
        status = "interrupted"
        try:
            outcome = search(job, *args, **options)
            status = outcome.status
            return outcome
        finally:
            print("search ends as", status, file=sys.stderr, flush=True)
    return search_aloud
Job.search = logged(Job.search)
"""


@contextmanager
def dask(folder, prelude, *args):
    program = f"import sys\n{prelude}\nfrom dask.__main__ import main\nmain()"
    command = [sys.executable, "-c", program, *args, *LOOPBACK]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(process, pattern):
    return next(match for line in process.stderr if (match := re.search(pattern, line)))


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """That of a scheduler, which needs no balsep."""
    folder = tmp_path_factory.mktemp("scheduler")
    # It may try to fetch an answer from a worker that a test has killed, by default for 30 s.
    prelude = f"{WITHOUT_BALSEP}\nimport dask\ndask.config.set({{'distributed.comm.timeouts.connect': '5s'}})"
    with dask(folder, prelude, "scheduler", "--port", "0") as scheduler:
        found = wait_for(scheduler, r"Scheduler at: +(\S+)")[1]
        threading.Thread(target=scheduler.stderr.read, daemon=True).start()
        yield found


@pytest.fixture
def add_worker(address, tmp_path_factory):
    """Gives the process and its address. It runs in another folder, where the batch's paths mean nothing."""
    with ExitStack() as workers:

        def add(prelude=""):
            args = "worker", address, "--nthreads", "1", "--no-nanny"
            worker = workers.enter_context(dask(tmp_path_factory.mktemp("elsewhere"), prelude, *args))
            own = wait_for(worker, r"Start worker at: +(\S+)")[1]
            wait_for(worker, "Registered to")
            return worker, own

        yield add


def test_a_cluster_that_loses_a_worker_gives_the_local_results(address, add_worker):
    (doomed, _), _ = add_worker(), add_worker()
    graphs = save_many()
    save(generate.with_random_weights(generate.delaunay(200), 9), "in/mesh.graphml")
    Path("in/bad.graph").write_text("3 9\n2\n")
    command = "batch", "in", *FAST, "--certificates"
    process = start(*command, "--out", "far", "--scheduler", address, "--json")
    assert process.stdout.readline(), process.stderr.read()
    doomed.kill()
    assert len(records("far")) < len(graphs)
    log = process.communicate(timeout=120)[1]
    assert process.returncode == 1, log

    run(*command, "--out", "near", code=1)
    untimed = {"read_seconds": 0, "solve_seconds": 0}
    assert [found | untimed for found in records("far")] == [found | untimed for found in records("near")]
    assert [found["graph"] for found in records("far") if found["status"] == "error"] == ["in/bad.graph"]
    assert Path("far/mesh.part").read_bytes() == Path("near/mesh.part").read_bytes()

    Path("w").write_text("7\n" * 12)
    run("batch", graphs[0], *FAST, "--weights", "w", "--out", "out", "--scheduler", address)
    assert [found["weight"] / found["size"] for found in records()] == [7]

    Path("last").write_text("5\n2\n")
    run("batch", graphs[0], "--task", "order", "--last", "last", "--out", "orders", "--scheduler", address)
    [found] = records("orders")
    assert Path("orders", found["files"]["order"]).read_text().endswith("\n5\n2\n")


def copy_of_balsep(folder):
    """The prelude of a worker that has this copy, without the kernels."""
    ignored = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(balsep_cli.__path__[0], folder / "balsep_cli", ignore=ignored)
    return f"sys.path.insert(0, {str(folder)!r})"


@pytest.mark.parametrize(
    ("changed", "text", "fault"),
    [
        (None, "", "has no balsep"),
        ("version.py", "VERSION = '0.1.0'", "has balsep 0.1.0"),
        ("batch/task.py", "", f"has balsep {balsep_cli.__version__} with other modules"),
    ],
    ids=["none", "version", "modules"],
)
def test_a_worker_that_differs_is_named_and_lives_on(
    address, add_worker, tmp_path, monkeypatch, changed, text, fault
):
    prelude, joined = WITHOUT_BALSEP, []
    if changed:
        prelude = copy_of_balsep(tmp_path)
        Path("balsep_cli", changed).write_text(text)
    command = "batch", save(generate.grid(3), "g.graph"), "--out", "out", "--scheduler", address
    # It joins once the batch says that it waits for a worker.
    monkeypatch.setattr("balsep_cli.cli.terminal.warn", lambda _: joined.extend(add_worker(prelude)))
    late = run(*command, code=2).stderr
    worker, own = joined
    assert f"the Dask worker {own} {fault}" in late

    if changed:  # An upgrade does not reach the modules that are loaded.
        shutil.copy(Path(balsep_cli.__path__[0], changed), Path("balsep_cli", changed))
    monkeypatch.setattr(cluster, "_submit", lambda *_: pytest.fail("a task was sent before the check"))
    assert run(*command, code=2).stderr == late
    assert records() == []
    with distributed.Client(address) as client:
        assert client.submit(abs, -1).result(timeout=60) == 1
    assert worker.poll() is None


def test_workers_with_another_dask_are_named_up_to_a_limit():
    fault = envelope.fault("2020.1", balsep_cli.__version__, envelope.modules_digest())
    assert fault == f"has Dask {distributed.__version__}"
    with pytest.raises(
        balsep_cli.InputError, match=r"^the Dask worker b has .* f has [^;]*; and 2 more workers"
    ):
        cluster._refuse({"a": None, **dict.fromkeys("bcdefgh", fault)})


def test_the_digest_is_of_the_modules_alone(tmp_path, monkeypatch):
    own = envelope.modules_digest()
    copy_of_balsep(tmp_path)
    monkeypatch.setattr(balsep_cli, "__path__", ["balsep_cli"])
    graph = Path("balsep_cli/graph.py")
    graph.write_bytes(graph.read_text("utf-8").replace("\n", "\r\n").encode())
    shutil.copy(graph, "balsep_cli/._graph.py")
    assert envelope.modules_digest() == own
    graph.rename("balsep_cli/graph2.py")
    assert envelope.modules_digest() != own


def test_workers_drop_a_stopped_batch_and_the_next_resumes(address, add_worker):
    worker, _ = add_worker(LOG_SEARCHES)
    # The largest file goes first.
    first = save(generate.grid(4, 4), "in/first.graph")
    Path(first).write_text(f"% {'padding' * 200_000}\n{Path(first).read_text()}")
    stops = ("solve", signal.SIGINT, 130), ("order", signal.SIGTERM, 143), ("solve", signal.SIGKILL, -9)
    for task, stop, code in stops:
        out = f"out{code}"
        command = "batch", "in", "--task", task, "--preset", "strong", "--jobs", 1
        save(generate.grid(200, 200), "in/long.graph")
        process = start(*command, "--out", out, "--scheduler", address)
        wait_for(worker, "search begins on 40000")
        process.send_signal(stop)
        log = process.communicate(timeout=60)[1]
        assert (process.returncode, b"Traceback" in log) == (code, False)
        assert wait_for(worker, r"search ends as (\w+)")[1] == "interrupted"
        assert [found["graph"] for found in records(out)] == [first]

        save(generate.grid(5, 5), "in/long.graph")
        assert "1 done earlier" in run(*command, "--out", out, "--scheduler", address).stderr
        assert [found["vertices"] for found in records(out) if found["status"] == "finished"] == [16, 25]


def test_a_waiting_client_does_not_grow(address, monkeypatch):
    for number in range(128):
        save(generate.grid(2), f"in/{number}.graph")
    polls, objects, nthreads = count(), [], distributed.Client.nthreads

    def counting(client):
        if next(polls) in (10, 60):
            gc.collect()
            objects.append(len(gc.get_objects()))
        if len(objects) == 2:
            raise KeyboardInterrupt
        return nthreads(client)

    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.001)
    monkeypatch.setattr(distributed.Client, "nthreads", counting)
    run("batch", "in", "--out", "out", "--jobs", 128, "--scheduler", address, code=130)
    # One object for each task and poll would make 6,400.
    assert objects[1] - objects[0] < 1000


def test_an_absent_scheduler_is_a_message(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        result = run("batch", save(generate.grid(3), "g.graph"), "--out", "o", "--scheduler", address, code=2)
    assert "cannot reach a Dask scheduler" in result.stderr


def test_a_client_that_gave_up_on_its_scheduler_is_a_message(monkeypatch):
    """While the batch stalls, as on a full pipe, the client notices the loss and closes."""
    options = {"n_workers": 0, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as local:
        connect = distributed.Client

        def closed_client(*args, **options):
            client = connect(*args, **options)
            client.close()
            return client

        monkeypatch.setattr(distributed, "Client", closed_client)
        graph = save(generate.grid(3), "g.graph")
        result = run("batch", graph, "--out", "o", "--scheduler", local.scheduler_address, code=2)
    assert "the scheduler was lost" in result.stderr
