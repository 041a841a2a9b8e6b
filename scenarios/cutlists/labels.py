"""The columns that say nothing about cutting, as text for a piece's label."""

from collections.abc import Iterable, Sequence

from sawtwin.scenarios.cutlists.numbering import LONGEST_NAME, numbered
from sawtwin.scenarios.cutlists.table.columns import Columns
from sawtwin.scenarios.stored.fields import MAX_TEXT
from sawtwin.scenarios.stored.items import MAX_HEADINGS
from sawtwin.scenarios.tables.cells import Row

#: The headings of what the reader itself puts on a label.
NAME, FINISHED_SIZE = _OWN = "Name", "Finished size"


class Labels:
    def __init__(self, columns: Columns, roles: Sequence[str]) -> None:
        """The columns without a role are label text, and so in some rows are those with these `roles`."""
        self._columns = columns
        self._free = columns.unused[: MAX_HEADINGS - len(_OWN) - len(roles)]
        places = self._places(roles)
        titles = numbered([*_OWN, *(columns.text(columns.header, c)[:LONGEST_NAME] or f"{c + 1}" for c in places)])
        self._headings = dict(zip(places, titles[len(_OWN) :], strict=True))
        #: The columns that have given some text.
        self.used: set[int] = set()

    def of(self, row: Row, roles: Sequence[str]) -> dict[str, str]:
        texts = {place: text for place in self._places(roles) if (text := self._columns.text(row, place))}
        self.used.update(texts)
        return {self._headings[place]: _shortened(text) for place, text in texts.items()}

    def _places(self, roles: Sequence[str]) -> list[int]:
        return sorted([*self._free, *(self._columns.roles[role] for role in roles if role in self._columns.roles)])


def merged(labels: Iterable[dict[str, str]]) -> dict[str, str]:
    """Of rows that became one part: under each heading, every text that they had."""
    texts: dict[str, dict[str, None]] = {}
    for label in labels:
        for heading, text in label.items():
            texts.setdefault(heading, {})[text] = None
    return {heading: _shortened(" / ".join(found)) for heading, found in texts.items()}


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_TEXT else text[: MAX_TEXT - 1] + "…"
