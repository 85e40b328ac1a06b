"""How ids are written in partition and separator files: as typed, unless they would not read back."""

import json
import re
from collections.abc import Sequence

from balsep_cli.graph import Graph

# A control character, outer blanks, no text, or the start of a quoted field, a comment or a fence.
_AWKWARD = re.compile(r'[\x00-\x1a\x1c-\x1f\ufeff\ud800-\udfff]|^(?:[ "]|$|([#%])(?:\1|[ \x1b]|$)|```)| $')


def id_texts(graph: Graph) -> list[str]:
    return list(map(str, range(1, graph.vertices + 1) if graph.ids is None else graph.ids))


def spelled(ids: Sequence[str]) -> list[str]:
    """Awkward ids become JSON strings. So do those with a backslash then, which keeps all distinct."""
    if not any(map(_AWKWARD.search, ids)):
        return list(ids)
    return [json_string(text) if "\\" in text or _AWKWARD.search(text) else text for text in ids]


def json_string(text: str) -> str:
    """With no quote inside, so that it is one quoted field to a CSV reader too."""
    return '"' + "\\u0022".join(json.dumps(part)[1:-1] for part in text.split('"')) + '"'


def separator_lines(ids: Sequence[str]) -> list[str]:
    """An id with a line break becomes a JSON string. So does any id that is spelled like one of those."""
    lines = list(ids)
    changed = [k for k, text in enumerate(ids) if "\n" in text or "\r" in text]
    places = {text: k for k, text in enumerate(ids)} if changed else {}
    for k in changed:
        lines[k] = json_string(ids[k])
        if lines[k] in places:
            changed.append(places[lines[k]])
    return lines


def id_spellings(graph: Graph) -> list[dict[str, int]]:
    """The vertex for each id, in each way that one file may spell all of them.

    A table's field holds the id itself, or the inside of the JSON string that a partition file has for it.
    Partition files may also have been written with a line feed for every line break.
    """
    ids = id_texts(graph)
    if graph.ids is None or not any(map(_AWKWARD.search, ids)):
        return [{text: vertex for vertex, text in enumerate(ids)}]
    ways = [ids]
    for texts in ids, [re.sub("\r\r\n|\r\n?", "\n", text) for text in ids]:
        ways.append(
            [new if new == old else new[1:-1] for old, new in zip(texts, spelled(texts), strict=True)]
        )
    by_way = ({text: vertex for vertex, text in enumerate(way)} for way in ways)
    return [vertices for k, vertices in enumerate(by_way) if not k or len(vertices) == len(ids)]
