from balsep_cli.arrays import Indices

class SearchTrees:
    """Driven by other kernels, through `_search_trees.pxd`."""

    def __init__(self, vertices: int, slots: int, stop: Indices) -> None: ...
