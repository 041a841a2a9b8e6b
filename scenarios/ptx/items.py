"""A job's parts, orders and boards, as a scenario's data."""

from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

from sawtwin.scenarios.errors import counted, some_of
from sawtwin.scenarios.ptx.codes import distinct
from sawtwin.scenarios.ptx.job import Job, lies_across
from sawtwin.scenarios.ptx.records import EDGES, HEADING_NOTE, HEADINGS, MAX_QUANTITY, MAX_TEXTS, Record
from sawtwin.scenarios.stored.fields import MAX_TEXT
from sawtwin.scenarios.stored.lengths import plain, show

#: A price by area is for a square metre, or a square foot.
PRICED_AREA = {"mm": Decimal(1_000_000), "in": Decimal(144)}
_MAX_COST = 10**9


class _Marking(NamedTuple):
    """What a part's label says."""

    order: str
    edges: tuple[str, ...]
    label: tuple[tuple[str, str], ...]


class Items:
    def __init__(self, job: Job) -> None:
        self._job = job
        self.notes: list[str] = []
        used = sorted({part.whole("MAT_INDEX") for part in job.parts.values()})
        #: The names of those that parts are of. Materials of one code stay apart, as they are in the file.
        self.materials = _names(job.materials, used, "material")
        boards = [index for index, board in job.boards.items() if board.whole("MAT_INDEX") in self.materials]
        self.stock_ids = _names(job.boards, boards, "board")
        headings = dict(job.noted(HEADING_NOTE))
        self._markings = {index: _marking(job, index, headings) for index in job.parts}
        self._alike = self._records_by_part()
        names = _names(job.parts, [indexes[0] for indexes in self._alike], "part")
        self.part_ids = {index: names[indexes[0]] for indexes in self._alike for index in indexes}

    def order_of(self, part: int) -> str:
        return self._markings[part].order

    def _records_by_part(self) -> list[list[int]]:
        """Records of one code and shape are one part, unless they are marked differently and no order holds that."""
        job, found = self._job, defaultdict[object, list[int]](list)
        unordered: dict[object, _Marking] = {}
        for index, part in job.parts.items():
            shape = part.text("CODE"), part.whole("MAT_INDEX"), job.size(part), not part.whole("GRAIN", 0)
            marking = self._markings[index]
            is_apart = not marking.order and unordered.setdefault(shape, marking) != marking
            found[shape, marking if is_apart else None].append(index)
        return list(found.values())

    def parts_and_orders(self) -> dict[str, Any]:
        job, parts, orders = self._job, [], dict[str, dict[str, Any]]()
        customer = next((record.text("CUSTOMER") for record in job.records["JOBS"]), "")[:MAX_TEXT]
        for indexes in self._alike:
            first, name = job.parts[indexes[0]], self.part_ids[indexes[0]]
            length, width = map(plain, job.size(first))
            part: dict[str, Any] = {"id": name, "material": self.materials[first.whole("MAT_INDEX")]}
            part |= {"length": length, "width": width} | ({"rotate": False} if first.whole("GRAIN", 0) else {})
            markings = [self._markings[index] for index in indexes]
            own = next((marking for marking in markings if not marking.order), markings[0]._replace(label=()))
            part |= {"edges": list(own.edges)} if any(own.edges) else {}
            part |= {"label": dict(own.label)} if own.label else {}
            for index, marking in zip(indexes, markings, strict=True):
                quantity = job.parts[index].whole("QTY_REQ")
                if not marking.order:
                    part["demand"] = part.get("demand", 0) + quantity
                    continue
                label = {heading: "" for heading, _ in own.label} | dict(marking.label)
                whose, group = label.pop("Customer", "") or customer, label.pop("Group", "")
                line = {"group": group, "edges": list(marking.edges) * (marking.edges != own.edges), "label": label}
                order = orders.setdefault(marking.order, _filled({"id": marking.order, "customer": whose}))
                order.setdefault("lines", []).append({"item": name, "quantity": quantity} | _filled(line))
            parts.append(part)
        return _filled({"parts": parts, "orders": list(orders.values())})

    def stock(self) -> list[dict[str, Any]]:
        job, entries, costs = self._job, [], self._costs()
        for index, name in self.stock_ids.items():
            board = job.boards[index]
            length, width = map(plain, job.size(board))
            entry: dict[str, Any] = {"id": name, "material": self.materials[board.whole("MAT_INDEX")]}
            entry |= {"length": length, "width": width}
            entry |= _filled({"thickness": plain(job.length(job.material_of(board), "THICK"))})
            entry |= {"cost": round(float(costs[index]), 4)} if costs else {}
            if _is_offcut(board) and not board.text("QTY_STOCK"):
                entry["available"] = max(board.whole("QTY_USED", 1), 1)
                self.notes.append(f'Offcut "{name}" has no QTY_STOCK, and is taken to be there {entry["available"]}×.')
            elif (count := board.whole("QTY_STOCK", MAX_QUANTITY, most=10**9)) != MAX_QUANTITY:
                entry["available"] = count
            entries.append(entry)
        if left_out := len(job.boards) - len(entries):
            self.notes.append(f"Left out: {counted(left_out, 'board')} of materials that no part is of.")
        return entries

    def _costs(self) -> dict[int, Decimal]:
        """Of one sheet. Only an offcut is free: on a full board, 0 is a price that nobody has entered."""
        job, rates = self._job, dict[int, Decimal]()
        boards = {index: job.boards[index] for index in self.stock_ids}
        areas = {index: job.size(board)[0] * job.size(board)[1] for index, board in boards.items()}
        for index, board in boards.items():
            cost = board.number("COST", most=_MAX_COST)
            if cost or (cost is not None and _is_offcut(board)):
                rates[index] = cost / (areas[index] if board.whole("COST_METHOD", 0, most=1) else PRICED_AREA[job.unit])
        if not (dearest := max(rates.values(), default=None)):
            return {}
        of_material: dict[int, Decimal] = {}
        for index, rate in sorted(rates.items(), key=lambda entry: entry[1]):
            of_material[boards[index].whole("MAT_INDEX")] = rate
        if unpriced := [f'"{self.stock_ids[index]}"' for index in boards if index not in rates]:
            self.notes.append(f"No COST for {some_of(unpriced)}: priced by area as the dearest board like it.")
        return {
            index: areas[index] * rates.get(index, of_material.get(board.whole("MAT_INDEX")) or dearest)
            for index, board in boards.items()
        }


def _is_offcut(board: Record) -> bool:
    return board.whole("TYPE", 0) > 0


def _filled(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value}


def _names(records: dict[int, Record], indexes: list[int], noun: str) -> dict[int, str]:
    codes = (records[index].text("CODE") or f"{noun} {index}" for index in indexes)
    return dict(zip(indexes, distinct(codes, MAX_TEXT), strict=True))


def _marking(job: Job, index: int, headings: dict[int, str]) -> _Marking:
    part = job.parts[index]
    fields = job.labels.get(index, part._replace(name="PARTS_INF", cells=[]))
    label = {heading: fields.text(field) for field, heading in HEADINGS.items()}
    for side in ("LENGTH", "WIDTH"):
        if fields.text(f"FIN_{side}") in (part.text(side), show(part.number(side) or Decimal(0))):
            del label[HEADINGS[f"FIN_{side}"]]
    texts = job.texts[index].cells[2 : 2 + MAX_TEXTS] if index in job.texts else []
    label |= {headings.get(number, f"Text {number}")[:MAX_TEXT]: text for number, text in enumerate(texts, 1) if text}
    edges = tuple(fields.text(edge)[:MAX_TEXT] for edge in EDGES)
    return _Marking(
        fields.text("ORDER")[:MAX_TEXT],
        edges[2:] + edges[:2] if lies_across(part) else edges,
        tuple((heading, text[:MAX_TEXT]) for heading, text in label.items() if text),
    )
