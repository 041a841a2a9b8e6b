"""Which stock serves which of a cut list's materials."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import isclose
from typing import Any

from sawtwin.scenarios.cutlists.account import MaterialAccount
from sawtwin.scenarios.cutlists.materials import Material, shown_names
from sawtwin.scenarios.cutlists.numbering import numbered
from sawtwin.scenarios.files.numbers import converted
from sawtwin.scenarios.stored.lengths import Unit

#: Thicknesses within this share of each other are one board's, as 3/4 in and 19 mm are.
_SAME_THICKNESS = 0.01
#: In millimetres. A wider part is a panel, and needs a sheet.
_WIDEST_TIMBER = 320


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


def served_by(entry: dict[str, Any], materials: Sequence[Material], unit: Unit) -> list[Material]:
    """Stock that names no material serves all. One that names no thickness serves every thickness."""
    named, own = str(entry.get("material") or ""), entry.get("thickness")

    def is_as_thick(material: Material) -> bool:
        listed = material.thickness_in(unit)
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
    names = shown_names(materials)
    stocked = {(each, bool(entry.get("width"))) for entry in stock for each in served_by(entry, materials, unit)}
    return tuple(
        MaterialAccount(
            name=names[material.label],
            thickness=material.thickness_in(unit),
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
    thicknesses = {material.label: material.thickness_in(unit) for material in materials if material.thickness}
    thicknesses |= {sheet["material"]: sheet["thickness"] for sheet in sheets if sheet.get("thickness")}
    for sheet in sheets:
        sheet.setdefault("thickness", thicknesses.get(sheet["material"]))
    with_names = [entry for entry in entries if isinstance(entry["id"], str)]
    for entry, name in zip(with_names, numbered([str(entry["id"]) for entry in with_names]), strict=True):
        entry["id"] = name
    return [{key: value for key, value in entry.items() if value not in ("", None)} for entry in entries], unwanted
