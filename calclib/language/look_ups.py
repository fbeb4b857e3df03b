"""Reading a table by a number. Each is written out as cases, so the trace holds all its rows."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, names_in, walk
from calclib.core.inference.inference import nature_of
from calclib.core.trace.graph import Trace
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import describe, parse_unit
from calclib.language.expr import Expr, Operand, apply, as_expr, as_quantity, as_whole, cases

MAX_ENTRIES = 500
Entry = Operand | str
Hold = bool | Literal["below", "above"]
Row = tuple[Expr, Expr]


def interpolate(
    x: Operand, keys: Iterable[Entry], values: Iterable[Entry], *, hold: Hold = False
) -> Expr:
    """The straight line between the two rows of a table that `x` lies between.

    `interpolate(z, ["15 ft", "20 ft"], [0.85, 0.90])`. The keys rise or fall throughout.
    Beyond the ends the result is out of range, unless `hold` keeps the end's value:
    "below" the smallest key, "above" the largest, or True for both.
    """
    x, rows = as_expr(x), _rows(keys, _entries(values, "values"), least=2)
    return _within(_line(Expr(x.node), rows, hold), x, rows, hold)


def interpolate2(
    x: Operand,
    y: Operand,
    x_keys: Iterable[Entry],
    y_keys: Iterable[Entry],
    values: Iterable[Iterable[Entry]],
    *,
    hold: Hold | tuple[Hold, Hold] = False,
) -> Expr:
    """Linear interpolation both ways, between four entries of a two-way table.

    `values` has a row for each of `x_keys`, and in it an entry for each of `y_keys`.
    `hold` is as for `interpolate`, or a pair: one for x and one for y.
    """
    x, y, y_keys = as_expr(x), as_expr(y), _listed(y_keys, "keys")
    x_hold, y_hold = hold if isinstance(hold, tuple) and len(hold) == 2 else (hold, hold)
    table = [_entries(row, "values in each row") for row in _listed(values, "rows")]
    _expect_alike([entry for row in table for entry in row], "values")
    lines = [_rows(y_keys, row, least=2) for row in table]
    rows = _rows(x_keys, [_line(Expr(y.node), line, y_hold) for line in lines], least=2)
    found = _line(Expr(x.node), rows, x_hold, weighted=True)
    return _within(_within(found, x, rows, x_hold), y, lines[0], y_hold)


def step_table(
    x: Operand,
    keys: Iterable[Entry],
    values: Iterable[Entry],
    *,
    where: str = "",
    otherwise: Entry | None = None,
) -> Expr:
    """The value of one row of a table, with no interpolation.

    `where` says how x stands to its row's key, and so which row has the boundary: "<=" (up to and
    including), "<", ">=" (from) or ">". Of the rows that fit, the nearest is taken.
    If none fits, the result is `otherwise`, or without that out of range.
    """
    if where not in COMPARISONS:
        raise CalcError(
            'a step table must say which row a boundary belongs to: where="<=" if each row holds '
            'up to and including its key, or "<", ">=" or ">"'
        )
    x, entries = as_expr(x), _entries(values, "values")
    rows = _rows(keys, entries, least=1)[:: 1 if where.startswith("<") else -1]
    branches = [(apply(where, Expr(x.node), key), value) for key, value in rows]
    if otherwise is not None:
        _expect_alike([*entries, last := as_quantity(otherwise)], "values")
        found = cases(*branches, otherwise=last)
        return Expr(found.node, found.terms | x.terms)
    limit, last = branches.pop()
    found = cases(*branches, otherwise=last) if branches else last
    return Expr(found.node, found.terms | x.terms | Terms(valid=(limit.node,)))


def _listed(given: Any, what: str) -> list[Any]:
    if isinstance(given, str | Expr | Mapping | set) or not isinstance(given, Iterable):
        raise CalcError(f"a table needs a list of {what}, not {given!r}")
    if len(listed := list(given)) > MAX_ENTRIES:
        raise CalcError(f"a table may have {MAX_ENTRIES} {what}, not {len(listed)}; thin it out")
    return listed


def _entries(given: Any, what: str) -> list[Expr]:
    entries = list(map(as_quantity, _listed(given, what)))
    _expect_alike(entries, what)
    return entries


def _expect_alike(entries: Sequence[Expr], what: str) -> None:
    """Also "30 deg" beside 45, and "1 %" beside 2, which have one dimension."""
    numbers = [e.node for e in entries if e.node.op == "number" and (e.node.number or e.node.unit)]
    for a, b in pairwise(numbers):
        if bool(a.unit) != bool(b.unit):
            raise CalcError(f"the table's {what} mix {a} and {b}; give each its unit")
        if len(kinds := {parse_unit(n.unit).dimension for n in (a, b)}) > 1:
            mixed = " and ".join(sorted(map(describe, kinds)))
            raise CalcError(f"the table's {what} mix {mixed}: {a} and {b}")


def _rows(given: Iterable[Entry], values: Sequence[Expr], least: int) -> list[Row]:
    """In rising order."""
    keys = _entries(given, "keys")
    if len(keys) != len(values):
        raise CalcError(f"the table has {len(keys)} keys but {len(values)} values")
    if len(keys) < least:
        raise CalcError(f"the table has {len(keys)} rows, and needs {least} or more")
    for key in keys:
        if names_in(key.node):
            raise CalcError(f'a key of a table is a constant, such as "15 ft", not {key.node}')
        _ = nature_of(key.node, Trace()).dimension  # refuses a variable, and mixed units
    sizes = [compute(key.node, {}) for key in keys]
    rising = sizes[-1] >= sizes[0]
    for (a, first), (b, second) in pairwise(zip(sizes, keys, strict=True)):
        if abs(a - b) <= 1e-12 * abs(b):
            raise CalcError(f"the table has the key {second} twice; for a jump, use cases()")
        if (b > a) != rising:
            raise CalcError(
                f"the table's keys must rise or fall throughout, but {second} follows {first}"
            )
    return list(zip(keys, values, strict=True))[:: 1 if rising else -1]


def _held(hold: object) -> tuple[bool, bool]:
    if not isinstance(hold, bool) and hold not in ("below", "above"):
        raise CalcError(f'hold is True, False, "below" or "above", not {hold!r}')
    return hold in (True, "below"), hold in (True, "above")


def _share(part: Expr, interval: Expr) -> Expr:
    """Keys with a unit are worked in quantities, also inside an empirical formula."""
    share = part / interval
    if any(leaf.unit for leaf in walk(interval.node)):
        return Expr(as_whole(share.node, ""), share.terms)
    return share


def _line(x: Expr, rows: Sequence[Row], hold: object, *, weighted: bool = False) -> Expr:
    """`weighted` names each value once, for values that are themselves a working."""
    below, above = _held(hold)
    branches = [(x <= rows[0][0], rows[0][1])] * below
    for (x0, y0), (x1, y1) in pairwise(rows):
        part = _share(x - x0, x1 - x0)
        between = _share(x1 - x, x1 - x0) * y0 + part * y1 if weighted else y0 + part * (y1 - y0)
        branches.append((x <= x1, between))
    last = rows[-1][1] if above else branches.pop()[1]
    return cases(*branches, otherwise=last) if branches else last


def _within(found: Expr, x: Expr, rows: Sequence[Row], hold: object) -> Expr:
    ends = zip((x >= rows[0][0], x <= rows[-1][0]), _held(hold), strict=True)
    limits = tuple(limit.node for limit, is_held in ends if not is_held)
    return Expr(found.node, found.terms | x.terms | Terms(valid=limits))
