"""Tells a table of mesh elements from an edge list with weights."""

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import Message, Option
from balsep_cli.formats.tables.checks.evidence import MAX_COLUMNS, TableEvidence
from balsep_cli.formats.tables.sample import Likelihood, in_sequence

ELEMENTS = Message("If each line is an element of a mesh, pass {}.", Option("format", "elements"))
# Where chance would put one id twice into so many rows, it tells that no row has.
_TELLING_CLASHES = 5
# Hashes by these factors take far less time than comparing whole rows, or than importing numpy.random.
_MIXERS = np.cumprod(np.full(MAX_COLUMNS, 0x5851F42D4C957F2D, np.int64))


def as_elements(evidence: TableEvidence) -> Likelihood:
    """Whether three or more neighbouring columns draw on the same ids. An element's number may come first."""
    runs = (
        range(start, stop) for start in (0, 1) for stop in range(start + 3, _end_of_run(evidence, start) + 1)
    )
    return max((_judged(evidence, columns) for columns in runs), default=Likelihood.NO)


def _end_of_run(evidence: TableEvidence, start: int) -> int:
    """No element has a node twice, as an edge may well have its weight for an end."""
    further = [k for k in evidence.others if not evidence.is_numbering(k)]
    stop = start
    while stop in (evidence.numbers if stop < start + 2 else further):
        if any(evidence.link_of((k, stop)).loops for k in range(start, stop)):
            break
        stop += 1
    return stop


def _judged(evidence: TableEvidence, columns: range) -> Likelihood:
    """Weights meet the ids by chance. Elements share sides, and avoid clashes, far beyond chance."""
    nodes = np.column_stack([evidence.numbers[k] for k in columns]).astype(np.int64)
    nodes = nodes[(nodes >= 0).all(axis=1)]
    if not (nodes[1:, :, None] == nodes[:1].ravel()).any():
        nodes = nodes[1:]  # Perhaps a header.
    if len(nodes) < 2:
        return Likelihood.NO
    distinct = nodes[np.unique(np.sort(nodes, axis=1) @ _MIXERS[: len(columns)], return_index=True)[1]]
    if len(distinct) == len(nodes) and _is_patch(nodes):
        return Likelihood.LIKELY
    uses = np.array([np.bincount(column, minlength=nodes.max() + 1) for column in nodes.T])
    # How many rows would have one id in both of two columns, if the columns were unrelated.
    clashes = np.triu(uses @ uses.T.astype(float), 1) / len(nodes)
    # For each column, in how many rows its id is one that another column has too.
    borrowed = (uses * (uses.sum(axis=0) > uses)).sum(axis=1)
    counts = np.count_nonzero(uses, axis=1)
    is_like_weights = 2 * borrowed.min() < borrowed.max() or 4 * counts.min() <= counts.max()
    if (is_like_weights and (len(columns) == 3 or not borrowed.all())) or not clashes[:2, 2:].any():
        return Likelihood.NO
    # Each column in an order of its own.
    orders = (np.arange(1, len(distinct) + 1)[:, None] ** 2 * _MIXERS[: len(columns)]).argsort(axis=0)
    unrelated = np.take_along_axis(distinct, orders, axis=0)
    signs = [
        _shared_pairs(distinct).min() > 2 * _shared_pairs(unrelated).mean() + 4,
        clashes[:, 2:].sum() >= _TELLING_CLASHES,
        evidence.kinds[columns[0]] == "word",
        in_sequence(list(map(evidence.layout.heading, columns))),
    ]
    return Likelihood.LIKELY if any(signs) else Likelihood.PERHAPS


def _is_patch(faces: Amounts) -> bool:
    """A surface grows by a face at a time, each on a side that has only one so far."""
    rows, width = faces.shape
    if np.count_nonzero(np.bincount(faces.ravel())) > (width - 2) * rows + 2:
        return False
    uses = _uses_of_pairs(faces, np.roll(faces, 1, axis=1))
    return bool(uses.max() == 2 and np.count_nonzero(uses == 2) >= 2 * (rows - 1))


def _shared_pairs(nodes: Amounts) -> Amounts:
    """For each column, how many of its pairs with the other columns stand in another row too."""
    partners = np.array([np.roll(nodes, k, axis=1) for k in range(1, nodes.shape[1])])
    # Each pair is counted from both of its columns.
    return np.asarray(np.count_nonzero(_uses_of_pairs(nodes, partners) > 2, axis=(0, 1)))


def _uses_of_pairs(first: Amounts, second: Amounts) -> Amounts:
    """How often each pair comes, in either order."""
    keys = np.minimum(first, second) << 32 | np.maximum(first, second)
    _, pair, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.asarray(counts[pair].reshape(keys.shape))
