"""Vertex weights: which to read, and their exact scaling to whole numbers."""

import decimal
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from balsep_cli.arrays import Amounts
from balsep_cli.errors import InputError
from balsep_cli.formats.text.rows import Positions, Rows
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import MAX_TOTAL_WEIGHT, Graph

Scaled = tuple[Amounts, int, tuple[str, ...]]
# Gives the name of the vertex at a position, and the line of its weight.
Locator = Callable[[int], tuple[str, int | None]]

# Keeps the scale within a float's range.
_MAX_DECIMALS = 300
_EXACT = decimal.Context(prec=2 * _MAX_DECIMALS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_MEND = "Give every vertex a number of 0 or more, or ignore the weights with --unweighted."


@dataclass(frozen=True)
class WeightChoice:
    """Whether the graph file's own weights count, and the attribute or column named for them."""

    wanted: bool = True
    attribute: str | None = None

    def refuse_attribute(self, format_name: str) -> None:
        if self.attribute is not None:
            raise InputError(
                f"{format_name} has no vertex attribute {quoted(self.attribute)}",
                "Leave out --weight-attr, or give the weights in a file with --weights.",
            )


def scale_weights(values: Iterable[Any], locate: Locator | None = None) -> Scaled:
    """Whole weights, the power of ten that they were multiplied by, and warnings.

    Takes numbers or their spellings; a float stands for its shortest spelling, so 0.1 is a tenth. Decimals
    are rounded, with a warning, only where the total would otherwise pass MAX_TOTAL_WEIGHT.
    """
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iubf":
        plain = (values >= 0) & (values == np.floor(values) if values.dtype.kind == "f" else True)
        if plain.all() and values.sum(dtype=float) < MAX_TOTAL_WEIGHT / 2:
            return values.astype(np.int64), 1, ()
    locate = locate or (lambda position: (f"at position {position}", None))
    with decimal.localcontext(_EXACT):
        exact = [_exact(value, position, locate) for position, value in enumerate(values)]
        total = sum(exact, Decimal())
        needed = max((-int(value.normalize().as_tuple().exponent) for value in set(exact)), default=0)
        for decimals in range(min(max(needed, 0), _MAX_DECIMALS), -1, -1):
            # Rounding moves each weight by at most a half.
            if total.scaleb(decimals) <= MAX_TOTAL_WEIGHT + len(exact):
                whole = [round(value.scaleb(decimals)) for value in exact]
                if sum(whole) <= MAX_TOTAL_WEIGHT:
                    warnings = (_rounding_warning(exact, whole, decimals),) if decimals < needed else ()
                    return np.array(whole, np.int64), 10**decimals, warnings
    raise InputError(
        f"the weights add up to {total:.3e}, above the limit of {MAX_TOTAL_WEIGHT:,}",
        "Divide them by a common factor.",
    )


def _exact(value: Any, position: int, locate: Locator) -> Decimal:
    if isinstance(value, bool | np.bool_):
        value = int(value)
    elif not isinstance(value, str | int | float) and isinstance(value, numbers.Rational):
        value = Decimal(int(value.numerator)) / int(value.denominator)
    text = "" if value is None else str(Decimal(value) if isinstance(value, int) else value).strip()
    try:
        number = Decimal(text)
    except decimal.InvalidOperation:
        number = Decimal("NaN")
    if number.is_finite() and 0 <= number <= MAX_TOTAL_WEIGHT:
        return number
    vertex, line = locate(position)
    mend = _MEND
    if not text:
        raise InputError(f"the weight of vertex {vertex} is missing", mend, line=line)
    if number.is_nan():
        fault = "is not a number"
        mend = "Write decimals with a point, and no thousands separators." if "," in text else mend
    elif number < 0:
        fault = "is negative"
    else:
        fault, mend = f"is above the limit of {MAX_TOTAL_WEIGHT:,}", "Use smaller, finite weights."
    raise InputError(f"the weight {quoted(text)} of vertex {vertex} {fault}", mend, line=line)


def _rounding_warning(exact: list[Decimal], whole: list[int], decimals: int) -> str:
    vanished = sum(1 for value, rounded in zip(exact, whole, strict=True) if value and not rounded)
    warning = f"rounded the weights to {counted(decimals, 'decimal place')}, so that their sum stays exact"
    return warning + (f"; {vanished:,} of them became 0" if vanished else "")


def weight_fields(scaled: Scaled, warnings: list[str]) -> dict[str, Any]:
    """The weights as fields of a Graph. Adds their warnings to the list."""
    warnings.extend(scaled[2])
    return {"weights": scaled[0], "weight_scale": scaled[1]}


def field_values(rows: Rows, fields: Positions) -> np.ndarray:
    """Whole numbers where all these fields are such, which is the fast case; else their spellings."""
    values = rows.numbers[fields]
    return values if (values >= 0).all() else np.array(rows.texts(fields), object)


def has_weights(graph: Graph) -> bool:
    return bool((graph.weights != graph.weight_scale).any())


def weight_texts(graph: Graph) -> list[str]:
    """The weights in the user's units, with no rounding."""
    if graph.weight_scale == 1:
        return list(map(str, graph.weights.tolist()))
    return [f"{_EXACT.divide(weight, graph.weight_scale):f}" for weight in graph.weights.tolist()]
