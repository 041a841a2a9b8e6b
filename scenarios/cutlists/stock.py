"""Stock lists, and which stock serves which of a cut list's materials."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from math import isclose, prod
from typing import Any

from sawtwin.scenarios.cutlists.account import MaterialAccount
from sawtwin.scenarios.cutlists.materials import Material, read_materials
from sawtwin.scenarios.cutlists.numbering import numbered
from sawtwin.scenarios.cutlists.stock_sizes import stock_data
from sawtwin.scenarios.cutlists.values import Values
from sawtwin.scenarios.cutlists.words.headers import EDGES
from sawtwin.scenarios.cutlists.words.plain import Words, plain_words
from sawtwin.scenarios.files.numbers import converted
from sawtwin.scenarios.stored.lengths import Unit, exact, plain
from sawtwin.scenarios.tables.cells import Row

#: Thicknesses within this share of each other are one board's, as 3/4 in and 19 mm are.
_SAME_THICKNESS = 0.01
#: In millimetres. A wider part is a panel, and needs a sheet.
_WIDEST_TIMBER = 320
_UNLIMITED = Words.of("unlimited, inf, infinite, any, unbegrenzt, ilimitado, illimité") | {"∞"}
#: As in "Price per m²", "EUR/qm" or "cost_sqft".
_RATE = re.compile(
    r"(?:/|\b(?:per|pro|por|par|je)\b|_) ?(?P<square>sq\.? ?|square |q(?=m))?(?:linear |lin |l(?=m))?"
    r"(?P<unit>m|metre|meter|ft|foot|kg|t|ton|tonne|lb)\^?(?P<power>[23])?(?![a-z])"
)


def read_stock(values: Values, unit: Unit) -> list[dict[str, Any]]:
    """The rows that can be read. Without a quantity, a stock is unlimited."""
    columns, entries = values.columns, []
    for role in ("order", "customer", "group", "due", "grain", "rotate", *EDGES):  # So that they count as ignored.
        columns.roles.pop(role, None)
    columns.periods = []
    for row, material in zip(values.rows, read_materials(values, unit), strict=True):
        if entry := values.findings.tried(partial(_entry, values, row, unit), dict[str, Any]()):
            entry |= {"thickness": _thickness(material, unit)} if material.thickness and "width" in entry else {}
            entries.append(entry | ({"material": material.short_label} if material.label else {}))
    return entries


def _entry(values: Values, row: Row, unit: Unit) -> dict[str, Any]:
    columns, sides = values.columns, [size for side in ("length", "width") if (size := values.size(row, side, unit))]
    entry = stock_data(sides) | ({"id": name} if (name := columns.text(row, "name")) else {})
    if (count := columns.text(row, "quantity")) and (plain_words(count) or count) not in _UNLIMITED:
        entry["available"] = values.count(row, "quantity")
    if columns.text(row, "cost"):
        entry["cost"] = float(values.money(row) * _priced_by(values, row, sides, unit))
    return entry


def _priced_by(values: Values, row: Row, sides: list[Decimal], unit: Unit) -> Decimal:
    """How many of what its price is for: 1, unless the header says that it is by area or by length."""
    title = unicodedata.normalize("NFKC", values.columns.title(values.columns.roles["cost"])).lower()
    if not (rate := _RATE.search(title)):
        return Decimal(1)
    name = rate["unit"]
    if (
        name in ("kg", "t", "ton", "tonne", "lb")
        or rate["power"] == "3"
        or len(sides) < (2 if rate["square"] or rate["power"] else 1)
    ):
        reason = "a price by weight or volume does not say what one costs; give that, or "
        raise values.columns.fault(row, "cost", reason + values.findings.spelling({"columns.cost": "none"}))
    values.findings.note(f'"{title}" is multiplied by the size')
    counted = sides if rate["square"] or rate["power"] else sides[:1]
    return round(
        prod((converted(side, unit, "ft" if name in ("ft", "foot") else "m") for side in counted), start=Decimal(1)), 9
    )


class Supply:
    """What the stock says of how the parts are to be read."""

    def __init__(self, entries: list[dict[str, Any]], unit: Unit) -> None:
        self._entries, self._unit = entries, unit
        sides = [entry.get(side) for entry in entries for side in ("length", "width")]
        #: The longest side of any.
        self.longest = max((Decimal(str(s)) for s in sides if isinstance(s, int | float) and s > 0), default=None)
        self._has_bars = any(not entry.get("width") for entry in entries)
        self._only_bars: dict[tuple[Material, Material], bool] = {}

    def has_only_bars(self, material: Material, section: Material, width: Decimal) -> bool:
        """For a part of this material and width. `section` is its material if it is a bar."""
        if not self._has_bars or converted(width, self._unit, "mm") > _WIDEST_TIMBER:
            return False
        if (material, section) not in self._only_bars:
            own = [e for e in self._entries if served_by(e, [material if e.get("width") else section], self._unit)]
            named = [entry for entry in own if entry.get("material")] or own
            self._only_bars[material, section] = bool(named) and not any(entry.get("width") for entry in named)
        return self._only_bars[material, section]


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


def material_accounts(
    pieces: Mapping[tuple[Material, bool], int], stock: Sequence[dict[str, Any]], unit: Unit
) -> tuple[MaterialAccount, ...]:
    """`pieces` are by material, and by whether they are cut from sheets."""
    materials = [material for material, _ in pieces]
    stocked = {(each, bool(entry.get("width"))) for entry in stock for each in served_by(entry, materials, unit)}
    return tuple(
        MaterialAccount(
            name=material.label,
            thickness=_thickness(material, unit),
            is_sheet=is_sheet,
            pieces=count,
            is_stocked=(material, is_sheet) in stocked,
        )
        for (material, is_sheet), count in pieces.items()
    )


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
