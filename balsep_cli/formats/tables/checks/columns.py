"""Holds the proposed two columns against the data, and asks where another two fit as well."""

from itertools import pairwise, permutations
from operator import lt

from balsep_cli.errors import InputError
from balsep_cli.formats.tables.cells import are_times
from balsep_cli.formats.tables.checks.evidence import LINKED, Evidence
from balsep_cli.formats.tables.headings import heads_values
from balsep_cli.formats.tables.sample import Columns, by_size, counts_up, ids_in

# Among fewer rows or ids, weights look like ids by chance, and the proposal gets the benefit of the doubt.
_TELLING_ROWS = 8
_TELLING_IDS = 3
# Among so many edges, some end comes twice, except in a tree.
_MANY_ROWS = 16
# A column of at most so many words names a relation or a type.
_FEW_WORDS = 10


def check_columns(evidence: Evidence) -> None:
    if not evidence.others:
        return
    layout = evidence.layout
    firm = layout.named is not None and layout.named.firm
    if firm and ("word" not in map(evidence.kinds.get, evidence.others) or evidence.link.shared):
        return
    rivals = [pair for pair in evidence.rivals if not _is_chance(evidence, pair)]
    outdoes = _replaces_one_end if firm else _fits_as_well
    if rival := next((pair for pair in rivals if outdoes(evidence, pair)), None):
        raise _question(evidence, f"{layout.describe(rival)} draw on the same ids", rival)
    for column in () if firm else layout.columns:
        if content := _content_unlike_ids(evidence, column):
            first, second = sorted({*layout.columns, *evidence.others} - {column})[:2]
            raise _question(evidence, f"column {column + 1} seems to hold {content}", (first, second))
    if not layout.named and (rival := next((pair for pair in rivals if _is_closer(evidence, pair)), None)):
        doubt = f"{layout.describe(rival)} could be the edges' ends too; --columns says which are"
        evidence.source.warnings.append(doubt)


def _question(evidence: Evidence, doubt: str, rival: Columns) -> InputError:
    layout = evidence.layout
    theirs, ours = (f"--columns {a + 1},{b + 1}" for a, b in (rival, layout.columns))
    return InputError(
        f"it is not clear that {layout.describe(layout.columns)} are the edges' ends, as {doubt}",
        f"Say which are, such as with {theirs} or {ours}.",
    )


def _is_chance(evidence: Evidence, pair: Columns) -> bool:
    """Weights and row numbers meet any ids, which is nothing against a proposal that holds by itself."""
    columns, link = evidence.layout.columns, evidence.link
    if link.share < LINKED or link.loops or link.lopsided or evidence.kinds[pair[0]] == "word":
        return False
    children = _children(evidence)
    beside_tree = children is not None and bool(set(pair) & set(columns))
    if children is not None and beside_tree:
        # Row numbers stay ahead of the ids too, where the rows are sorted by an end or follow a search.
        ordered = any(_is_sorted(evidence.texts(k)) for k in pair if k != children)
        rival = evidence.rivals[pair]
        better = children not in pair and not rival.loops and rival.share >= 3 * LINKED
        if not ((ordered or better) and counts_up(evidence.body, children)):
            return True
    # A proposed column could just as well be the row numbers.
    alike = [k for k in columns if _like_row_numbers(evidence, k)]
    for column in set(pair) - set(columns):
        if evidence.texts(column)[0] in ("0", "1") and _in_sequence(evidence.texts(column)):
            if children == columns[1] or all(counts_up(evidence.body, k) for k in alike):
                return True
        elif _like_row_numbers(evidence, column) and not _faults(evidence, columns):
            beside_path = beside_tree and len(alike) == 2
            if not alike or (beside_path and not counts_up(evidence.body, column)):
                return True
    return False


def _like_row_numbers(evidence: Evidence, column: int) -> bool:
    """Also once the rows are shuffled and filtered. A proposed column is judged by the whole file."""
    columns, texts = sorted(evidence.layout.columns), set(evidence.texts(column))
    if evidence.kinds[column] != "whole" or not _MANY_ROWS <= len(evidence.body) == len(texts):
        return False
    link, rows = evidence.link, len(evidence.ends) // 2
    small = min(map(len, texts)) <= len(str(rows)) + 1
    return small and (column not in columns or link.counts[columns.index(column)] + link.loops >= rows)


def _children(evidence: Evidence) -> int | None:
    """Their column, in a tree that is numbered from its root: each comes once, beside a lower number."""
    for parent, child in permutations(evidence.layout.columns):
        parents, children = (list(map(by_size, evidence.texts(k))) for k in (parent, child))
        if len(set(children)) == len(children) >= _TELLING_ROWS and all(map(lt, parents, children)):
            return child
    return None


def _is_sorted(texts: list[str]) -> bool:
    return texts == sorted(texts, key=by_size)


def _replaces_one_end(evidence: Evidence, pair: Columns) -> bool:
    """In `drug,target,source` the source is a database."""
    overlaps = bool(set(pair) & set(evidence.layout.columns))
    return overlaps and evidence.kinds[pair[0]] == "word" and evidence.rivals[pair].share >= LINKED


def _fits_as_well(evidence: Evidence, pair: Columns) -> bool:
    columns, rival, link = evidence.layout.columns, evidence.rivals[pair], evidence.link
    in_words, rival_in_words = (evidence.kinds[each[0]] == "word" for each in (columns, pair))
    if not rival_in_words:
        # Words do not meet by chance, as numbers do. Ratings, for one, are all ids as well.
        by_ratings = rival.lopsided and not (link.lopsided and rival.share > 2 * link.share > 0)
        if by_ratings or (in_words and link.shared):
            return False
    if evidence.layout.named and max(pair) < min(columns):
        return True
    if any(_numbers_the_rows(evidence, column, pair) for column in set(columns) - set(pair)):
        return True
    # Unrelated numbers are equal in some rows by chance, where an edge's ends seldom are.
    enough = max(LINKED, link.share / 2 if link.loops > 1 else link.share)
    if link.loops and not rival.loops and rival.share >= enough and len(evidence.body) >= _TELLING_ROWS:
        return True
    # Likewise, pairs of them come twice. Ratings add no id to those of the true ends.
    covers = ids_in(evidence.body, columns) <= ids_in(evidence.body, pair)
    linked = covers or (rival.shared > link.shared and rival.share >= LINKED)
    if linked and _faults(evidence, columns) > 1 and not _faults(evidence, pair):
        return True
    if not set(pair) & set(columns) and rival.shared <= link.shared:
        # Such as the years in which each edge starts and ends.
        return rival_in_words and not in_words and not rival.loops and rival.shared < link.shared
    shares_more = rival.share > link.share and rival.shared >= link.shared + _TELLING_IDS
    return shares_more or rival.share > 2 * link.share


def _faults(evidence: Evidence, pair: Columns) -> int:
    """How many of the sampled rows would be loops, or repeat an earlier one."""
    edges = zip(*map(evidence.texts, pair), strict=True)
    return len(evidence.body) - len({(a, b) for a, b in edges if a != b})


def _is_closer(evidence: Evidence, pair: Columns) -> bool:
    rival = evidence.rivals[pair]
    alike = evidence.kinds[pair[0]] == evidence.kinds[evidence.layout.columns[0]] and not rival.lopsided
    return alike and rival.share > evidence.link.share and rival.shared > evidence.link.shared


def _numbers_the_rows(evidence: Evidence, column: int, pair: Columns) -> bool:
    """Whether a proposed column may be row numbers. A path or a tree also has an end that counts up."""
    counting = len(evidence.body) >= _TELLING_IDS and counts_up(evidence.body, column)
    if not counting and not _like_row_numbers(evidence, column):
        return False
    first, second = (evidence.texts(k) for k in evidence.layout.columns)
    rival = evidence.rivals[pair]
    if first[1:] == second[:-1]:
        return not rival.loops and rival.share >= 2 * LINKED and len(first) >= _TELLING_ROWS
    is_tree = column == evidence.layout.columns[1] and all(map(lt, map(by_size, first), map(by_size, second)))
    return not is_tree or (not rival.loops and rival.share >= LINKED and len(first) >= _MANY_ROWS)


def _content_unlike_ids(evidence: Evidence, column: int) -> str | None:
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
    elif column == 0 and others and len(values) >= _TELLING_IDS and _in_sequence(evidence.texts(column)):
        content = "row numbers"
    elif len(values) <= _FEW_WORDS and any(len(set(evidence.texts(k))) > len(values) for k in alike):
        content = "the names of relations"
    return None if content is None or evidence.link.shared else content


def _in_sequence(texts: list[str]) -> bool:
    """As 1, 2, 3 or e1, e2, e3."""
    numbers = [text[len(text.rstrip("0123456789")) :][-18:] for text in texts]
    return all(numbers) and all(int(b) == int(a) + 1 for a, b in pairwise(numbers))
