"""The steps that every task takes, in the library, the command and a batch: read, search, check, write."""

import os
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, Self, TypeVar

from balsep_cli.api.result import SCHEMA, JobResult
from balsep_cli.core.stop import Stop
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.lookup import ids_of
from balsep_cli.graph import Graph
from balsep_cli.settings import RunSettings
from balsep_cli.version import VERSION

R = TypeVar("R", bound=JobResult)


@dataclass(frozen=True, kw_only=True)
class Request(ABC):
    """Everything about a job but its graph. A batch's fingerprints hash the fields by their names."""

    usual_outputs: ClassVar[tuple[str, ...]]  # What is written where the user names no output.

    settings: RunSettings
    format: str | None = None
    unweighted: bool = False
    table: TableOptions = field(default_factory=TableOptions)

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """A command's options and the library's keywords have the same names. Raises InputError."""
        given = {each.name: options[each.name] for each in fields(cls) if each.name in options}
        table = TableOptions.parse(options["columns"], options["header"], options["delimiter"])
        return cls(**given | cls._parsed(options), table=table)

    @staticmethod
    @abstractmethod
    def _parsed(options: Mapping[str, Any]) -> dict[str, Any]:
        """The fields that are not an option as it stands."""

    @abstractmethod
    def read(self, source: Any) -> "Job[Any]":
        """Raises InputError for anything wrong with the input."""

    def side_files(self) -> dict[str, str]:
        """The files that are read beside the graph, by their fields."""
        given = {name: getattr(self, name, None) for name in ("weights", "initial", "pin", "last", "groups")}
        return {name: os.fspath(path) for name, path in given.items() if isinstance(path, str | os.PathLike)}


class Job(ABC, Generic[R]):
    """A request with its input read. `result` takes what `search` gives."""

    graph: Graph
    warnings: list[str]

    def __init__(self, source: Any, request: Request) -> None:
        started = time.perf_counter()
        self.request = request
        self._read(source)
        self._name = os.fspath(source) if isinstance(source, str | os.PathLike) else self.graph.name
        self._read_seconds = time.perf_counter() - started

    @abstractmethod
    def _read(self, source: Any) -> None:
        """Sets `graph` and `warnings`, and reads what the request names beside the graph."""

    def search(self, progress: Callable[[Any], object] | None = None, stop: Stop | None = None) -> Any:
        self._search_started = time.perf_counter()
        return self._search(progress, stop)

    @abstractmethod
    def _search(self, progress: Callable[[Any], object] | None, stop: Stop | None) -> Any: ...

    @abstractmethod
    def result(self, outcome: Any) -> R:
        """The outcome of `search`, checked against the input."""

    @abstractmethod
    def contents(self, result: R) -> dict[str, Callable[[], bytes]]:
        """What makes the bytes of each output."""

    def _shared_fields(self, status: str) -> dict[str, Any]:
        """What every result holds of its input and its run."""
        return {
            "schema": SCHEMA,
            "version": VERSION,
            "graph": self._name,
            **{name: getattr(self.graph, name) for name in ("format", "vertices", "edges", "reading")},
            "ids": ids_of(self.graph),
            **{name: getattr(self.request.settings, name) for name in ("preset", "seed")},
            "status": status,
            "warnings": tuple(self.warnings),
            "read_seconds": round(self._read_seconds, 6),
            "solve_seconds": round(time.perf_counter() - self._search_started, 6),
        }
