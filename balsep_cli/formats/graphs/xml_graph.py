"""What GraphML and GEXF share: XML streamed through expat, with nodes and the edges that name them."""

import re
from abc import ABC, abstractmethod
from array import array
from collections import Counter
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import VertexAttributes
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_NOTES = {
    "graph": "read only the first graph, and skipped {:,} more",
    "hyperedge": "read each hyperedge as a clique ({:,} in all)",
    "locator": "did not follow links to graphs in other files ({:,} in all)",
    "repeat": "merged nodes that are declared more than once ({:,} in all)",
}
_OUTER_DTD = re.compile(
    rb"""\A((?s:\s|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE\s+[\w:.-]+)\s+(?:SYSTEM|PUBLIC)(?:\s*(?:"[^"]*"|'[^']*'))+"""
)
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[A-Za-z_][\w.-]{0,60};")
_ENTITY_MEND = "Write the text out in full, and delete any DOCTYPE."


class XmlGraph(ABC):
    """Expat's handlers, and what they have collected. Vertices are numbered by first mention."""

    format_title: str
    roots: tuple[str, ...]

    def __init__(self, options: ReadOptions) -> None:
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self._refuse_entity
        self.parser.NotStandaloneHandler = self._refuse_outer_entities
        # From 2.6 on, expat may put off a chunk, and then cannot say how far it has come.
        if hasattr(self.parser, "SetReparseDeferralEnabled"):
            self.parser.SetReparseDeferralEnabled(False)
        self.attributes = VertexAttributes(options)
        self.numbers: dict[str, int] = {}
        self.declared: dict[int, int] = {}  # vertex: line, in the order of the file
        self.ends = array("i")
        self.open: list[tuple[str, Any]] = []  # each open element, and what `enter` gave for it
        self.text: list[str] = []
        self.notes: Counter[str] = Counter()
        self.graphs = self._blank_lines = 0

    @abstractmethod
    def enter(self, tag: str, given: dict[str, str]) -> Any: ...

    @abstractmethod
    def end(self, name: str) -> None: ...

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._blank_lines

    def read(self, source: Source) -> Graph:
        """Puts the vertices in the order of their declarations."""
        self._parse(source)
        if not self.graphs and not self.numbers:
            raise InputError("the file has no <graph> element", "Export the graph again.")
        warnings = source.warnings
        warnings += [_NOTES[kind].format(count) for kind, count in self.notes.items() if count]
        names = list(self.numbers)
        undeclared = [vertex for vertex in range(len(names)) if vertex not in self.declared]
        if undeclared:
            added = counted(len(undeclared), "node")
            warnings.append(f"added {added} that only edges name, such as {quoted(names[undeclared[0]])}")
        order = [*self.declared, *undeclared]
        ids = tuple(names[vertex] for vertex in order)
        ends = np.argsort(order).astype(np.int32)[np.frombuffer(self.ends, np.intc)]
        fields = self.attributes.graph_fields(order, ids, self.declared, warnings)
        return from_edges(len(ids), ends[::2], ends[1::2], ids=ids, **fields)

    def vertex(self, tag: str, given: dict[str, str], attribute: str) -> int:
        if attribute not in given:
            raise InputError(f"this <{tag}> has no {attribute}", "Add the attribute.", line=self.line)
        return self.numbers.setdefault(given[attribute], len(self.numbers))

    def declare(self, given: dict[str, str]) -> int:
        vertex = self.vertex("node", given, "id")
        self.notes["repeat"] += vertex in self.declared
        self.declared.setdefault(vertex, self.line)
        return vertex

    def _start(self, name: str, given: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if len(self.open) >= limits.MAX_XML_DEPTH:
            cause = f"the XML is nested deeper than the limit of {limits.MAX_XML_DEPTH:,}"
            raise InputError(cause, "Flatten the nested graphs.", line=self.line)
        if not self.open and tag not in self.roots:
            cause = f"the XML's root is {quoted(tag)}, so it is not {self.format_title}"
            raise InputError(cause, "Export the graph as GraphML or GEXF.", line=self.line)
        self.open.append((tag, self.enter(tag, given)))

    def _parse(self, source: Source) -> None:
        fed, chunk, finished = 0, b"", False
        try:
            for chunk in source.chunks():
                if not fed:
                    self._blank_lines += chunk.count(b"\n", 0, len(chunk) - len(chunk.lstrip()))
                    # Told of a DTD that it cannot see, expat would drop unknown entities from ids.
                    chunk = _OUTER_DTD.sub(
                        lambda found: found[1] + b"\n" * found[0][len(found[1]) :].count(b"\n"),
                        chunk.lstrip(),
                        1,
                    )
                self.parser.Parse(chunk, False)
                fed += len(chunk)
                # The index is -1 after a chunk that was put off, and wraps at 32 bits on some platforms.
                index = self.parser.CurrentByteIndex
                if index != -1 and (fed - index) % 2**32 > limits.MAX_ITEM_BYTES:
                    cause = (
                        f"an XML tag is longer than the limit of {limits.MAX_ITEM_BYTES // limits.MIB} MiB"
                    )
                    raise InputError(cause, "Check that it is closed.", line=self.line)
            finished = True
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            cause = f"the XML is malformed ({reason}, column {error.offset + 1})"
            mend = "Correct it, or export the graph again. In names, write & as &amp; and < as &lt;."
            entity = _CUSTOM_ENTITY.search(chunk, max(self.parser.ErrorByteIndex - fed, 0))
            if entity and reason == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
                cause, mend = f"the XML entity {quoted(entity[0])} is not defined", _ENTITY_MEND
            elif finished:
                cause, mend = "the XML stops before its end", "The file is truncated: copy it again."
            raise InputError(cause, mend, line=error.lineno + self._blank_lines) from None

    def _refuse_entity(self, name: str, *_: object) -> None:
        cause = f"the file declares the XML entity {quoted(name)}, and entities are not allowed"
        raise InputError(cause, _ENTITY_MEND, line=self.line)

    def _refuse_outer_entities(self) -> NoReturn:
        raise InputError("the DOCTYPE draws on entities, which are not allowed", _ENTITY_MEND, line=self.line)
