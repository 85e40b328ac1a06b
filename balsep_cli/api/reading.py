"""`read_graph`, as the library offers it."""

from collections.abc import Sequence

from balsep_cli import formats
from balsep_cli.errors import errors_in_keywords
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.text.source import PathLike
from balsep_cli.graph import Graph


def read_graph(
    source: PathLike,
    *,
    format: str | None = None,
    weights: PathLike | None = None,
    weight_attr: str | int | None = None,
    unweighted: bool = False,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
) -> Graph:
    """Read a file, a pipe or "-", plain, compressed or archived. Raises InputError if it is faulty.

    `weights` is a file that replaces the graph's own weights. `weight_attr` names the attribute or the
    METIS column (from 1) that holds them, or a column of that file. `columns`, `header` and `delimiter`
    state how a table is laid out; `columns` holds two headings, or two numbers from 1.
    """
    with errors_in_keywords():
        table = TableOptions.parse(columns, header, delimiter)
        return formats.read_graph(source, format, weights, weight_attr, unweighted, table)
