"""A task on a Dask worker, where it has copies of its files, and may outlive the batch that sent it."""

import os
import tempfile
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import distributed

from balsep_cli.batch.task import GraphAnswer, GraphTask, run_task
from balsep_cli.core.stop import Stop
from balsep_cli.core.supervise import POLL


def run_copy(task: GraphTask, *contents: bytes) -> GraphAnswer:
    """The copies get the files' own names, as a name decides the format."""
    originals = {"graph": task.path, **task.request.side_files()}
    with tempfile.TemporaryDirectory() as scratch:
        copies: dict[str, Any] = {}
        for (role, path), content in zip(originals.items(), contents, strict=True):
            copy = Path(scratch, role, os.path.basename(path))
            copy.parent.mkdir()
            copy.write_bytes(content)
            copies[role] = str(copy)
        request = replace(task.request, **{role: copy for role, copy in copies.items() if role != "graph"})
        answer = _run_while_wanted(GraphTask(copies["graph"], request, task.further_outputs))

    def as_at_home(text: str) -> str:
        for role, copy in copies.items():
            text = text.replace(copy, originals[role])
        return text

    if "error" in answer.record:
        answer.record["error"] = as_at_home(answer.record["error"])
    else:
        answer.record["warnings"] = [*map(as_at_home, answer.record["warnings"])]
    return answer


def _run_while_wanted(task: GraphTask) -> GraphAnswer:
    """Dask marks the tasks of a client that has gone, however it went, as cancelled, but lets them run on."""
    worker = distributed.get_worker()
    own = worker.state.tasks[worker.get_current_task()]
    stop, ended = Stop(), threading.Event()

    def watch() -> None:
        while not ended.wait(POLL):
            if own.state == "cancelled":
                stop.request("interrupted")

    threading.Thread(target=watch, daemon=True).start()
    try:
        answer = run_task(task, stop)
    finally:
        ended.set()
    if answer.record["status"] == "interrupted":
        # Should the scheduler want the task again by now, it starts afresh.
        raise distributed.Reschedule
    return answer
