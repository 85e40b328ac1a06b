"""The rule for an edge list whose columns were not stated: the reading must account for all of it."""

from balsep_cli.formats.tables.checks import long_lines, matrix, no_graph, sections
from balsep_cli.formats.tables.checks.columns import check_columns
from balsep_cli.formats.tables.checks.evidence import Evidence
from balsep_cli.formats.tables.checks.separators import refuse_missplit_cells


def check_reading(evidence: Evidence, said_to_be_edges: bool) -> None:
    """Raises InputError with what the file seems to be instead, and the option that says so."""
    if not _header_vouches(evidence):
        sections.refuse_two_sections(evidence)
        long_lines.refuse_split_names(evidence)
        no_graph.refuse_conditions(evidence)
        no_graph.refuse_prose(evidence)
        no_graph.refuse_lone_ids(evidence, said_to_be_edges)
        matrix.refuse_matrix(evidence)
        long_lines.refuse_lists(evidence)
        no_graph.refuse_vertex_values(evidence)
    check_columns(evidence)
    refuse_missplit_cells(evidence)


def _header_vouches(evidence: Evidence) -> bool:
    """Whether a header names the two ends. Between blanks it must fit the rows, and be no sentence."""
    layout = evidence.layout
    side_by_side = abs(layout.columns[0] - layout.columns[1]) == 1
    fits = bool(layout.dialect.delimiter) or (side_by_side and evidence.extent.width <= len(layout.headings))
    return layout.named is not None and layout.named.firm and fits
