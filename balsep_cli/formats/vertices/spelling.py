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


def vertex_by_id(graph: Graph) -> dict[str, int]:
    """By the id itself, and by what a table's field holds where the id was written as a JSON string."""
    ids = id_texts(graph)
    vertices = {text: vertex for vertex, text in enumerate(ids)}
    if graph.ids is not None:
        vertices |= {text[1:-1]: vertex for vertex, text in enumerate(spelled(ids)) if text != ids[vertex]}
    return vertices
