"""GEXF, as Gephi writes it. Nested nodes are flattened, and all times count at once."""

from balsep_cli.formats.graphs.xml_graph import XmlGraph
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.source import Source
from balsep_cli.graph import Graph


def read(source: Source, options: ReadOptions) -> Graph:
    return _GexfGraph(options).read(source)


class _GexfGraph(XmlGraph):
    format_title, roots = "GEXF", ("gexf",)

    def __init__(self, options: ReadOptions) -> None:
        super().__init__(options)
        self.titles: dict[str, str] = {}  # of the nodes' attributes, by id
        self.title: str | None = None  # of the open attribute, if it is one of those
        self.of_nodes = False

    def enter(self, tag: str, given: dict[str, str]) -> int | None:
        """The vertex that the element describes."""
        if tag == "graph":
            self.graphs += 1
            self.notes[tag] += self.graphs > 1
        if self.graphs > 1:
            return None
        owner: int | None = self.open[-1][1] if self.open else None
        if tag == "edge":
            self.ends.extend((self.vertex(tag, given, "source"), self.vertex(tag, given, "target")))
            return None
        if tag == "node":
            return self.declare(given)
        if tag == "attvalue" and owner is not None:
            # Before version 1.1, `for` was called `id`.
            key = given.get("for", given.get("id", ""))
            if self.attributes.wants(title := self.titles.get(key, key)):
                self.attributes.offer(title, owner, given.get("value"), self.line)
        elif tag == "position" and owner is not None:
            for axis in "xy":
                self.attributes.offer(axis, owner, given.get(axis), self.line)
        elif tag == "attributes":
            self.of_nodes = given.get("class") == "node"
        elif tag == "attribute":
            self.title = given.get("title") if self.of_nodes else None
            if self.title is not None:
                self.titles[given.get("id", "")] = self.title
        elif tag == "default" and self.title is not None and self.attributes.wants(self.title):
            self.parser.CharacterDataHandler = self.text.append
        return owner

    def end(self, name: str) -> None:
        self.open.pop()
        if self.parser.CharacterDataHandler and self.title is not None:
            self.parser.CharacterDataHandler = None
            self.attributes.offer(self.title, None, "".join(self.text), self.line)
            self.text.clear()
