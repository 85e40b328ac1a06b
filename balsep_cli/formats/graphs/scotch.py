"""Scotch: `0`, `n arcs`, `base flags`, then each vertex's label, weight, degree and neighbours."""

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.formats import limits
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.rows import Dialect, read_rows, runs
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.weights import scale_weights, weight_fields
from balsep_cli.formats.wording import MEND, quoted
from balsep_cli.graph import Graph

_HEADER_NUMBERS = 5


def read(source: Source, options: ReadOptions) -> Graph:
    numbers = _all_numbers(source)
    version, n, arcs, base, flags = [*numbers[:_HEADER_NUMBERS].tolist(), *[-1] * _HEADER_NUMBERS][
        :_HEADER_NUMBERS
    ]
    if version != 0 or base < 0 or not 0 <= flags <= 111:
        mend = "Start with the lines '0', 'VERTICES ARCS' and 'BASE FLAGS', or name another {}."
        raise InputError("the file does not start like a Scotch graph", Message(mend, Option("format")))
    limits.check_counts(n, arcs, None)
    labelled, edge_weights, weighted = (int(digit != "0") for digit in f"{flags:03}")
    stride = 1 + edge_weights
    places = _degree_places(numbers, n, labelled + weighted, stride)
    degrees = numbers[places]
    if degrees.sum() != arcs:
        raise InputError(f"the header says {arcs:,} arcs, but the vertices list {degrees.sum():,}", MEND)
    neighbours = numbers[runs(places + stride, degrees, stride)]
    labels = numbers[places - weighted - 1] if labelled else np.arange(base, base + n)
    heads = _vertices(neighbours, labels) if labelled else neighbours - base
    if (unknown := (heads < 0) | (heads >= n)).any():
        raise InputError(f"the neighbour {neighbours[unknown.argmax()]} is not one of the vertices", MEND)
    fields = {}
    if weighted and options.own_weights:
        scaled = scale_weights(numbers[places - 1], lambda vertex: (str(labels[vertex]), None))
        fields = weight_fields(scaled, source.warnings)
    ids = tuple(labels.tolist()) if labelled else None if base == 1 else range(base, base + n)
    return from_edges(n, np.repeat(np.arange(n), degrees), heads, expect_both_ways=True, ids=ids, **fields)


def _all_numbers(source: Source) -> Amounts:
    """Line breaks mean nothing in this format."""
    parts = [np.empty(0, np.int64)]
    for rows in read_rows(source, Dialect()):
        parts.append(rows.numbers[:-1])
        if (wrong := np.flatnonzero(parts[-1] < 0)).size:
            cause = f"{quoted(rows.texts(wrong[:1])[0])} is not a whole number, as all in a Scotch graph are"
            mend = Message("Correct the line, or name another {}.", Option("format"))
            raise InputError(cause, mend, line=rows.line_of(wrong[0]))
    return np.concatenate(parts)


def _degree_places(numbers: Amounts, n: int, lead: int, stride: int) -> Amounts:
    """Where each vertex's degree stands. It follows `lead` numbers, and a neighbour takes `stride`."""
    places: list[int] = []
    view, at = numbers.data, _HEADER_NUMBERS + lead
    while len(places) < n and at < len(view):
        places.append(at)
        at += 1 + stride * view[at] + lead
    if len(places) < n or at - lead != len(view):
        raise InputError(f"the numbers do not make up the {n:,} vertices that the header says", MEND)
    return np.array(places, np.int64)


def _vertices(neighbours: Amounts, labels: Amounts) -> Amounts:
    """The vertex with each label, or -1."""
    distinct, vertices = np.unique(labels, return_index=True)
    if len(distinct) < len(labels):
        raise InputError("two vertices have the same label", MEND)
    places = np.searchsorted(distinct, neighbours).clip(max=max(len(labels) - 1, 0))
    return np.where(distinct[places] == neighbours, vertices[places], -1)
