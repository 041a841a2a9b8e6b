"""A model as a file that any solver reads. OR-Tools' own writer keeps only six digits, which changes the model."""

from collections.abc import Iterator
from itertools import groupby
from math import inf

from sawtwin.optimizers.solvers.model import Model, Name


def as_mps(model: Model, title: str) -> str:
    """In free format, with costs in the scenario's money. No row of these models has two different finite bounds."""
    variables = _spelt(model.variable_names, "x", len(model.costs))
    rows = _spelt(model.row_names, "row", len(model.row_lower))
    sides = [
        ("E" if lower == upper else "L", upper) if upper < inf else ("G", lower)
        for lower, upper in zip(model.row_lower, model.row_upper, strict=True)
    ]
    lines = [
        f"NAME {title}",
        "ROWS",
        " N cost",
        *(f" {sense} {row}" for row, (sense, _) in zip(rows, sides, strict=True)),
    ]
    lines += ["COLUMNS", *_columns(model, variables, rows)]
    lines += ["RHS", *(f" rhs {row} {side!r}" for row, (_, side) in zip(rows, sides, strict=True) if side)]
    # Some readers take a whole number without bounds for a binary one.
    bounds = zip(variables, model.upper, strict=True)
    lines += [
        "BOUNDS",
        *(f" UP bound {name} {upper!r}" if upper < inf else f" PL bound {name}" for name, upper in bounds),
    ]
    return "\n".join([*lines, "ENDATA", ""])


def _spelt(names: dict[int, Name], otherwise: str, count: int) -> list[str]:
    return ["_".join(map(str, names.get(index, (otherwise, index + 1)))) for index in range(count)]


def _columns(model: Model, variables: list[str], rows: list[str]) -> Iterator[str]:
    terms = [[("cost", cost)] for cost in model.costs]
    for row, variable, coefficient in model.entries:
        terms[variable] += [(rows[row], coefficient)] * bool(coefficient)
    for are_integer, run in groupby(range(len(variables)), model.is_integer.__getitem__):
        yield from [" marker 'MARKER' 'INTORG'"] * are_integer
        yield from (f" {variables[index]} {row} {value!r}" for index in run for row, value in terms[index])
        yield from [" marker 'MARKER' 'INTEND'"] * are_integer
