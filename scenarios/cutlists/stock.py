"""Stock for a cut list: sizes like 2800x2070, and stock lists."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from math import isclose
from typing import Any, NamedTuple

from sawtwin.scenarios.cutlists.numbering import numbered
from sawtwin.scenarios.cutlists.values import Material, Values
from sawtwin.scenarios.cutlists.vocabulary import EDGES
from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.files.numbers import Number, converted, number_in
from sawtwin.scenarios.stored.lengths import Unit, exact, plain, show

_KEYS = {"material": "material", "count": "available", "cost": "cost", "id": "id", "thickness": "thickness"}
_EXAMPLE = "write it like 2800x2070, 6000, 96x48in or 2800x2070,material=MDF,count=20,cost=45"
#: Stock of fewer metres than this is believable, for sheets and for bars.
_LONGEST_METRES = {2: 7, 1: 18}
#: Thicknesses within this share of each other are one board's, as 3/4 in and 19 mm are.
_SAME_THICKNESS = 0.01


class StockSize(NamedTuple):
    """One `--stock`, before its unit is settled."""

    text: str
    sides: list[Number]
    keys: dict[str, Any]
    thickness: Number | None

    @classmethod
    def parse(cls, text: str) -> "StockSize":
        size, *settings = re.split(r"\s*,\s*(?=\w+\s*=)", text)
        try:
            sides = [number_in(side.strip()) for side in re.split(r"[x×*]", size.lower())]
            if len(sides) > 2:
                raise InputError("it has more than a length and a width")
            keys: dict[str, Any] = {}
            thickness = None
            for key, _, value in (map(str.strip, setting.partition("=")) for setting in settings):
                if key not in _KEYS:
                    raise InputError(f'there is no key "{key}"; {suggest(key, _KEYS)}')
                if key == "thickness":
                    thickness = number_in(value)
                else:
                    keys[_KEYS[key]] = value if key in ("material", "id") else float(_only_reading(number_in(value)))
        except InputError as error:
            raise InputError(f'--stock "{text}": {str(error).partition("; write")[0]}; {_EXAMPLE}') from None
        return cls(text, sides, keys, thickness)

    @property
    def unit(self) -> Unit | None:
        return next((side.unit for side in self.sides if side.unit), None)

    def is_believable_in(self, unit: Unit) -> bool:
        return converted(max(side.value for side in self.sides), unit, "m") <= _LONGEST_METRES[len(self.sides)]

    def data(self, unit: Unit) -> dict[str, Any]:
        data = _stock_data([self._length(side, unit) for side in self.sides]) | self.keys
        if thickness := self.thickness:
            in_inches = thickness.is_fraction and not thickness.unit
            data["thickness"] = plain(self._length(thickness._replace(unit="in") if in_inches else thickness, unit))
        return data

    def _length(self, number: Number, unit: Unit) -> Decimal:
        own = number.unit or self.unit or unit
        try:
            return exact(converted(number.value if own in ("m", "in") else _only_reading(number), own, unit))
        except ValueError as error:
            raise InputError(f'--stock "{self.text}": {error}') from None


def _only_reading(number: Number) -> Decimal:
    if number.otherwise is not None:
        raise InputError(
            f"it may mean {show(number.value)} or {show(number.otherwise)}, so leave out the thousands mark"
        )
    return number.value


def _stock_data(sides: Sequence[Decimal]) -> dict[str, Any]:
    return {"id": "x".join(map(show, sides))} | dict(zip(("length", "width"), map(plain, sides), strict=False))


def read_stock(values: Values, unit: Unit) -> list[dict[str, Any]]:
    """Without a quantity, a stock is unlimited."""
    entries, columns = [], values.columns
    readers: dict[str, tuple[str, Callable[[Any], object]]] = {
        "name": ("id", lambda row: columns.text(row, "name")),
        "quantity": ("available", lambda row: values.count(row, "quantity")),
        "cost": ("cost", values.money),
    }
    for role in ("order", "customer", "group", *EDGES):  # So that the notes say that they are ignored.
        columns.roles.pop(role, None)
    for row in values.rows:
        entry = _stock_data([size for side in ("length", "width") if (size := values.size(row, side, unit))])
        entry |= {key: read(row) for role, (key, read) in readers.items() if columns.text(row, role)}
        material = values.material(row, unit)
        entry |= {"thickness": _thickness(material, unit)} if material.thickness and "width" in entry else {}
        entries.append(entry | ({"material": material.label} if material.label else {}))
    return entries


def _thickness(material: Material, unit: Unit) -> float | None:
    return plain(exact(converted(material.thickness, "mm", unit))) if material.thickness else None


def served_by(entry: dict[str, Any], materials: Sequence[Material], unit: Unit) -> list[Material]:
    """Stock that names no material serves all. One that names no thickness serves every thickness."""
    named, own = str(entry.get("material") or ""), entry.get("thickness")

    def is_as_thick(material: Material) -> bool:
        listed = _thickness(material, unit)
        if not (listed and isinstance(own, int | float)) or named.endswith(material.gauge):
            return True
        return isclose(own, listed, rel_tol=_SAME_THICKNESS)

    served = [material for material in materials if material.label == named and named]
    return served or [m for m in materials if (not named or m.answers_to(named)) and is_as_thick(m)]


def for_materials(
    stock: list[dict[str, Any]], materials: Sequence[Material], unit: Unit
) -> tuple[list[dict[str, Any]], list[str]]:
    """Each entry once for every material that it serves, and the named materials that no part is of.

    A sheet without a thickness takes that of its material's other sheets, or else that of its parts.
    """
    entries, unwanted = list[dict[str, Any]](), []
    for entry in stock:
        served = served_by(entry, materials, unit)
        unwanted += [str(entry.get("material") or f"thickness {entry.get('thickness')}")] * (not served)
        for material in served:
            name = f"{material.label} {entry.get('id', '')}".strip() if len(served) > 1 else entry.get("id")
            entries.append(entry | {"id": name, "material": material.label})
    sheets = [entry for entry in entries if entry.get("width")]
    thicknesses = {material.label: _thickness(material, unit) for material in materials if material.thickness}
    thicknesses |= {sheet["material"]: sheet["thickness"] for sheet in sheets if sheet.get("thickness")}
    for sheet in sheets:
        sheet.setdefault("thickness", thicknesses.get(sheet["material"]))
    with_names = [entry for entry in entries if isinstance(entry["id"], str)]
    for entry, name in zip(with_names, numbered([str(entry["id"]) for entry in with_names]), strict=True):
        entry["id"] = name
    return [{key: value for key, value in entry.items() if value not in ("", None)} for entry in entries], unwanted
