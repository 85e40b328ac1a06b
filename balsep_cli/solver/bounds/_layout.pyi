from balsep_cli.arrays import Amounts, Indices

def lay_out_pieces(
    indptr: Indices, indices: Indices, costs: Amounts, sizes: Amounts
) -> tuple[Indices, Amounts, Amounts]:
    """The components among the vertices of positive cost, as (order, ends, sizes).

    Component k is `order[ends[k]:ends[k + 1]]`, cluster by cluster.
    """
