"""A real Dask scheduler and two workers, on loopback."""

import re
import socket
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

from balsep_cli import generate
from balsep_cli.batch import cluster
from tests.batch.support import FAST, records, save_many
from tests.cli.support import run, save, start

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def dask_cluster(tmp_path_factory):
    """The address and the workers. They run in another folder, where the batch's paths mean nothing."""
    elsewhere, processes = tmp_path_factory.mktemp("elsewhere"), []

    def launch(*args):
        command = [sys.executable, "-m", "dask", *args, *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.PIPE, text=True))
        return processes[-1]

    def wait_for(process, pattern):
        return next(match for line in process.stderr if (match := re.search(pattern, line)))

    try:
        address = wait_for(launch("scheduler", "--port", "0"), r"Scheduler at: +(\S+)")[1]
        workers = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        for worker in workers:
            wait_for(worker, "Registered to")
        yield address, workers
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def test_a_cluster_that_loses_a_worker_gives_the_local_results(dask_cluster):
    address, workers = dask_cluster
    graphs = save_many()
    save(generate.with_random_weights(generate.delaunay(200), 9), "in/mesh.graphml")
    Path("in/bad.graph").write_text("3 9\n2\n")
    command = "batch", "in", *FAST, "--certificates"
    process = start(*command, "--out", "far", "--scheduler", address, "--json")
    assert process.stdout.readline(), process.stderr.read()
    workers[0].kill()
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
