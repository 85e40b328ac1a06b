"""Holds the proposed two columns against the data, and asks where another reading fits as well."""

from itertools import combinations
from math import inf, log
from operator import lt

from balsep_cli.errors import InputError, Message, Option, sentences
from balsep_cli.formats.tables.cells import are_times, by_size
from balsep_cli.formats.tables.checks.elements import ELEMENTS, as_elements
from balsep_cli.formats.tables.checks.evidence import LINKED, TELLING_ROWS, Link, TableEvidence
from balsep_cli.formats.tables.headings import heads_values
from balsep_cli.formats.tables.sample import Columns, Likelihood, counts_up, in_sequence

# The points by which a rival must lead, and more in a short table. All the points were fitted to generated
# tables of many shapes. `python -m tests.formats.tables` counts the misreads and the needless questions.
_BENEFIT_OF_DOUBT = 1.5
# So few ids may be in sequence by chance.
_FEW_IDS = 2
# Among so many edges, some end comes twice, except in a tree.
_MANY_ROWS = 16
# A column of at most so many words names a relation or a type.
_FEW_WORDS = 10


def check_columns(evidence: TableEvidence) -> None:
    layout, kinds = evidence.layout, evidence.kinds
    # A firm header stands, unless its ends never meet: in `drug,target,source` the source is a database.
    if not evidence.others or (
        layout.is_firm and ("word" not in map(kinds.get, evidence.others) or evidence.link.shared)
    ):
        return
    elements = as_elements(evidence)
    if elements == Likelihood.LIKELY:
        cause = "three columns or more draw on the same ids, as the corners of triangles do"
        mend = Message("If two of them are an edge's ends, name them as in {}.", Option("columns", (1, 2)))
        raise InputError(cause, sentences(ELEMENTS, mend))
    rivals = _rivals(evidence)
    lead, rival = max(((_lead(evidence, pair, link), pair) for pair, link in rivals.items()), default=(0, ()))
    lacking_rows = max(TELLING_ROWS - len(evidence.body), 0)
    if lead > _BENEFIT_OF_DOUBT * _is_simple(evidence, layout.columns) + lacking_rows:
        raise _question(evidence, f"{layout.describe(rival)} draw on the same ids", rival, elements)
    for column in () if layout.is_firm else layout.columns:
        if content := _content_unlike_ids(evidence, column):
            rest = tuple(sorted({*layout.columns, *evidence.others} - {column})[:2])
            raise _question(evidence, f"column {column + 1} seems to hold {content}", rest, elements)
    # In a short table, any column may look like row numbers.
    closer = [pair for pair in rivals if lacking_rows and _sharing(rivals[pair]) > _sharing(evidence.link)]
    if closer or lead > 0:
        rival = closer[0] if closer else rival
        doubt = f"{layout.describe(rival)} could be the edges' ends too; --columns says which are"
        evidence.source.warnings.append(doubt)
    elif elements:
        doubt = "a third column draws on the same ids; for a mesh's elements, pass --format elements"
        evidence.source.warnings.append(doubt)


def _question(evidence: TableEvidence, doubt: str, rival: Columns, elements: Likelihood) -> InputError:
    layout = evidence.layout
    choices = (Option("columns", (a + 1, b + 1)) for a, b in (rival, layout.columns))
    return InputError(
        f"it is not clear that {layout.describe(layout.columns)} are the edges' ends, as {doubt}",
        sentences(ELEMENTS if elements else None, Message("Say which are, such as with {} or {}.", *choices)),
    )


def _rivals(evidence: TableEvidence) -> dict[Columns, Link]:
    """The other pairs of columns that share a word or several numbers."""
    kinds, proposed = evidence.kinds, set(evidence.layout.columns)
    pairs = (pair for pair in combinations(evidence.numbers, 2) if set(pair) != proposed)
    links = {(a, b): evidence.link_of((a, b)) for a, b in pairs if kinds[a] == kinds[b]}
    return {pair: link for pair, link in links.items() if link.shared > (kinds[pair[0]] != "word")}


def _lead(evidence: TableEvidence, pair: Columns, link: Link) -> float:
    layout, proposed = evidence.layout, tuple(sorted(evidence.layout.columns))
    if layout.is_firm:
        replaces_one = evidence.kinds[pair[0]] == "word" and set(pair) & set(proposed)
        return inf if replaces_one and link.share >= LINKED else 0
    # Headings such as `start` and `end` are trusted only at the front.
    if layout.named and pair[1] < proposed[0]:
        return inf
    return _fit(evidence, pair, link) - _fit(evidence, proposed, evidence.link)


def _sharing(link: Link) -> float:
    """Ratings are all ids too, but are few beside them."""
    return 5.5 * log(1 + link.shared) + 2 * log((1 + min(link.counts)) / (1 + max(link.counts)))


def _fit(evidence: TableEvidence, pair: Columns, link: Link) -> float:
    """Points for each way in which two columns look like the ends of edges, or like something else."""
    first, second = (list(map(by_size, evidence.texts(k))) for k in pair)
    unnamed = set(pair) - set(evidence.layout.named.columns if evidence.layout.named else ())
    parents = _parents(first, second) or _parents(second, first)
    return (
        _sharing(link)
        + (11 if evidence.kinds[pair[0]] == "word" else 5) * (link.shared > 0)  # Words seldom meet by chance.
        + 4.5 * _is_simple(evidence, pair)
        + 7.5 * (first == sorted(first) and len(set(first)) < len(first))  # Edges come by vertex.
        + 4.5 * (first[1:] == second[:-1])  # A path.
        + 7 * (parents != sorted(parents))  # Row numbers lead any sorted column.
        - 8 * sum(map(evidence.is_numbering, unnamed))
        - 9 * (not parents and any(_like_row_numbers(evidence, k) for k in unnamed))
    )


def _parents(these: list[tuple[int, str]], children: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """In a tree that is numbered from its root, each child comes once, beside a lower number."""
    is_tree = len(set(children)) == len(children) >= TELLING_ROWS and all(map(lt, these, children))
    return these if is_tree else []


def _is_simple(evidence: TableEvidence, pair: Columns) -> bool:
    """Unrelated numbers make loops and repeats, as edges seldom do."""
    edges = zip(*map(evidence.texts, pair), strict=True)
    return len({(a, b) for a, b in edges if a != b}) == len(evidence.body)


def _like_row_numbers(evidence: TableEvidence, column: int) -> bool:
    """Also once the rows are shuffled and filtered. A proposed column is judged by the whole file."""
    if len(evidence.body) > _FEW_IDS and counts_up(evidence.body, column):
        return True
    columns, texts = sorted(evidence.layout.columns), set(evidence.texts(column))
    if evidence.kinds[column] != "whole" or not _MANY_ROWS <= len(evidence.body) == len(texts):
        return False
    link, rows = evidence.link, len(evidence.ends) // 2
    small = min(map(len, texts)) <= len(str(rows)) + 1
    return small and (column not in columns or link.counts[columns.index(column)] + link.loops >= rows)


def _content_unlike_ids(evidence: TableEvidence, column: int) -> str | None:
    """What a proposed column seems to hold in place of ids. This tells where no two columns are linked."""
    layout, kinds = evidence.layout, evidence.kinds
    values = set(evidence.texts(column)) - {""}
    if heads_values(layout.heading(column)):
        return "values"
    if layout.named:
        earlier = [k for k in evidence.others if k < min(layout.columns) and not counts_up(evidence.body, k)]
        late_numbers = len(earlier) > 1 and kinds[column] != "word"
        return "values" if late_numbers and (are_times(values) or evidence.link.share < LINKED) else None
    [partner] = set(layout.columns) - {column}
    others = [k for k in evidence.others if not are_times(set(evidence.texts(k)))]
    if others and are_times(values) and not are_times(set(evidence.texts(partner))):
        return "times" if evidence.link.share < LINKED else None
    alike = [k for k in others if kinds[k] == kinds[partner] and "word" in (kinds[k], kinds[column])]
    content = None
    if kinds[column] in ("fraction", "date", "empty"):
        content = "values"
    elif column == 0 and others and len(values) > _FEW_IDS and in_sequence(evidence.texts(column)):
        content = "row numbers"
    elif len(values) <= _FEW_WORDS and any(len(set(evidence.texts(k))) > len(values) for k in alike):
        content = "the names of relations"
    return None if content is None or evidence.link.shared else content
