"""The rule for an edge list whose columns were not stated: the reading must account for all of it."""

from balsep_cli.errors import InputError, Message, Option, sentences
from balsep_cli.formats.tables.checks import long_lines, no_graph, sections
from balsep_cli.formats.tables.checks.columns import check_columns
from balsep_cli.formats.tables.checks.evidence import ANYWAY, TableEvidence
from balsep_cli.formats.tables.checks.separators import refuse_missplit_cells
from balsep_cli.formats.tables.matrix import matrix_layout
from balsep_cli.formats.tables.sample import is_whole

_MATRIX = Message("If it is a square one, pass {}.", Option("format", "matrix"))


def check_reading(evidence: TableEvidence, said_to_be_edges: bool) -> None:
    """Raises InputError with what the file seems to be instead, and the option that says so."""
    if not _header_vouches(evidence):
        sections.refuse_two_sections(evidence)
        long_lines.refuse_split_names(evidence)
        no_graph.refuse_conditions(evidence)
        no_graph.refuse_prose(evidence)
        no_graph.refuse_lone_ids(evidence, said_to_be_edges)
        long_lines.refuse_wide_rows(evidence)
        refuse_matrix(evidence)
        long_lines.refuse_lists(evidence)
        no_graph.refuse_vertex_values(evidence)
    check_columns(evidence)
    refuse_missplit_cells(evidence)


def refuse_matrix(evidence: TableEvidence) -> None:
    """What was taken for a header may be the matrix's names, or only a title."""
    layout, is_all = evidence.layout, is_whole(evidence.source, evidence.layout.body)
    samples = [[layout.header, *layout.body]] if layout.header else []
    samples += [layout.body] if layout.columns == (0, 1) else []
    if any(matrix_layout(rows, is_all).likelihood() for rows in samples):
        cause = "the table looks like an adjacency matrix, not a list of edges"
        raise InputError(cause, sentences(_MATRIX, ANYWAY))


def _header_vouches(evidence: TableEvidence) -> bool:
    """Whether a header names the two ends. Between blanks it must fit the rows, and be no sentence."""
    layout = evidence.layout
    side_by_side = abs(layout.columns[0] - layout.columns[1]) == 1
    fits = bool(layout.dialect.delimiter) or (side_by_side and evidence.extent.width <= len(layout.headings))
    return layout.is_firm and fits
