"""What a batch has left to do, under which names, and with how many processes and threads."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from balsep_cli import formats
from balsep_cli.api.job import Request
from balsep_cli.api.result import SCHEMA
from balsep_cli.batch.folder import Folder, Record, digest
from balsep_cli.batch.task import NOT_A_GRAPH, GraphAnswer, GraphTask, failure
from balsep_cli.errors import InputError
from balsep_cli.formats.catalog import GENERAL_SUFFIXES, OUTPUT_SUFFIXES
from balsep_cli.formats.options import TableOptions
from balsep_cli.version import VERSION

Backend = Callable[[Iterator[GraphTask]], Generator[tuple[GraphTask, GraphAnswer]]]
# Leaves room for a tag and a suffix within the 255 bytes of a file name.
_STEM_BYTES = 200
# Fields that were added later count only once they are set, so that stored fingerprints stay valid.
_UNSET = {
    "table": asdict(TableOptions()),
    "pin": None,
    "many": None,
    "ratio": None,
    "pattern": "sum",
    "groups": None,
}


class BatchPlan:
    """`done` holds the records that an earlier run left for these graphs, and `todo` the other paths."""

    def __init__(
        self,
        paths: list[str],
        folder: Folder,
        request: Request,
        further: tuple[str, ...],
        named: Iterable[str],
    ) -> None:
        """`further` names the outputs that are wanted beside the usual ones.

        A file that is no graph is skipped, unless it is among those `named` or has a graph's extension.
        """
        self._named = set(named)
        self._folder, self._request, self._further = folder, request, further
        self._sources = {path: os.path.realpath(path) for path in paths}
        self._names = _output_names(self._sources, folder)
        self._options = _describe(request, further)
        self._fingerprint = cache(self._take_fingerprint)
        self._refuse_overwriting_side_files()
        self.done: list[Record] = []
        self.todo: list[str] = []
        for path, source in self._sources.items():
            if source in folder.records and folder.is_done(source, self._fingerprint(path)):
                self.done.append(folder.records[source])
            else:
                self.todo.append(path)
        # The failure of a path that was mistyped or has since been removed is no longer news.
        for source, record in list(folder.records.items()):
            if record["status"] == "error" and not os.path.exists(source):
                del folder.records[source]

    def run(self, backend: Backend, threads: int, on_start: Callable[[str], None]) -> Generator[Record]:
        """Yields each new record once it is on disk, and for a skipped file one that is not stored."""
        request = _with_threads(self._request, threads)
        files = []
        for path in self.todo:
            if os.path.isfile(path):
                files.append(path)
            else:
                cause = "not a file that can be read" if os.path.exists(path) else "there is no such file"
                yield self._store(path, failure(f"{path}: {cause}"))

        def tasks() -> Iterator[GraphTask]:
            for path in files:
                # Taken before the solve, so that a file that changes meanwhile is solved again.
                self._fingerprint(path)
                on_start(path)
                yield GraphTask(path, request, self._further)

        if files:
            with closing(backend(tasks())) as answers:
                for task, answer in answers:
                    yield self._store(task.path, answer)

    def _store(self, path: str, answer: GraphAnswer) -> Record:
        record = {"schema": SCHEMA, "version": VERSION, "graph": path, **answer.record}
        record.update(
            task=self._folder.task, graph=path, input=self._sources[path], fingerprint=self._fingerprint(path)
        )
        if record["status"] != NOT_A_GRAPH:
            return self._folder.store(record, self._names[path], answer)
        if path in self._named or formats.split_name(path)[1] in formats.GRAPH_SUFFIXES - GENERAL_SUFFIXES:
            return self._store(path, failure(record["error"]))
        self._folder.forget(record["input"])
        return record

    def _take_fingerprint(self, path: str) -> str:
        try:
            return digest([self._options, _file_digest(path)])
        except InputError:
            return ""

    def _refuse_overwriting_side_files(self) -> None:
        outputs = {name + suffix for name in self._names.values() for suffix in OUTPUT_SUFFIXES.values()}
        for path in self._request.side_files().values():
            parent, name = os.path.split(os.path.realpath(path))
            if name in outputs and os.path.samefile(parent, self._folder.path):
                raise InputError("the batch would overwrite this input", "Choose another --out.", path)


def share_cores(cores: int, graphs: int, jobs: int | None, threads: int | None) -> tuple[int, int]:
    """Processes, and threads for each. Only a `jobs` above the number of cores oversubscribes them."""
    jobs = max(1, min(graphs, jobs or cores // (threads or 1)))
    return jobs, max(1, min(threads or cores, cores // jobs))


def _with_threads(request: Request, threads: int) -> Request:
    return replace(request, settings=replace(request.settings, threads=threads))


def _describe(request: Request, further: tuple[str, ...]) -> bytes:
    """All that decides the outputs, the graph aside."""
    options = asdict(_with_threads(request, 1))
    options = _without_unset(options | {"settings": _without_unset(options["settings"])})
    options.update({name: _file_digest(path).hex() for name, path in request.side_files().items()})
    outputs = ["certificate" in further, *(what for what in further if what != "certificate")]
    return json.dumps([VERSION, options, *outputs], sort_keys=True, default=str).encode()


def _without_unset(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if (name, value) not in _UNSET.items()}


def _file_digest(path: str) -> bytes:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        raise InputError("not a file that can be read", "A batch needs plain files, not pipes.", path)
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


def _output_names(sources: dict[str, str], folder: Folder) -> dict[str, str]:
    """A graph keeps the name that it has in the folder. A new one gets its stem, tagged if that is shared.

    Names that differ only in case count as equal, as they do on some file systems.
    """
    earlier = {
        source: name.removesuffix(OUTPUT_SUFFIXES[kind])
        for source, record in folder.records.items()
        for kind, name in record["files"].items()
        if kind in OUTPUT_SUFFIXES
    }
    stems = {
        path: os.fsencode(formats.split_name(path)[0])[:_STEM_BYTES].decode(errors="ignore") or "graph"
        for path, source in sources.items()
        if source not in earlier
    }
    uses = Counter(name.casefold() for name in [*earlier.values(), *stems.values()])

    def new_name(path: str) -> str:
        tag = hashlib.sha256(os.fsencode(sources[path])).hexdigest()[:12]
        return stems[path] if uses[stems[path].casefold()] == 1 else f"{stems[path]}-{tag}"

    return {path: earlier.get(source) or new_name(path) for path, source in sources.items()}
