from balsep_cli.arrays import Indices

def hops_from(indptr: Indices, indices: Indices, start: int) -> Indices:
    """The fewest edges from `start` to each vertex, or -1 where there is no path."""
