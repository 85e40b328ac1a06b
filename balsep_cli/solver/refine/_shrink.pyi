from balsep_cli.arrays import Amounts, Indices

def fold_leaves(
    indptr: Indices, indices: Indices, costs: Amounts, sizes: Amounts, filler: int
) -> tuple[Indices, Indices]:
    """Each vertex's carrier and the top of its hanging tree, or itself twice. Adds up `sizes` in place."""

def renumber(
    indptr: Indices, indices: Indices, sizes: Amounts, carrier: Indices, piece: Indices, filler: int
) -> tuple[Indices, Indices, Indices, Indices, int]:
    """The core's adjacency, its vertices, each vertex's home, and the largest component's size.

    Small components become pieces.
    """
