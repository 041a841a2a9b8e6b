"""The names that lists give to periods: weeks, days and months."""

import re
from datetime import date
from typing import Literal, NamedTuple

from sawtwin.scenarios.cutlists.words.plain import Words, plain_words
from sawtwin.scenarios.files.moments import month_named
from sawtwin.scenarios.tables.cells import Cell, text_of

WEEKS = Words.of("week, wk, w, semana, sem, s, woche, kw, cw, semaine, settimana, tydzień, неделя")
MONTHS = Words.of("month, mes, monat, mois, mese, maand, месяц")
_OTHERS = Words.of("day, dia, tag, jour, period, periodo, periode, день")
_WEEKDAYS = [
    Words.of("mon, monday, seg, segunda, segunda feira, lun, lunes, mo, montag, lundi"),
    Words.of("tue, tuesday, ter, terca, terca feira, mar, martes, di, dienstag, mardi"),
    Words.of("wed, wednesday, qua, quarta, quarta feira, mie, miercoles, mi, mittwoch, mer, mercredi"),
    Words.of("thu, thursday, qui, quinta, quinta feira, jue, jueves, do, donnerstag, jeu, jeudi"),
    Words.of("fri, friday, sex, sexta, sexta feira, vie, viernes, fr, freitag, ven, vendredi"),
    Words.of("sat, saturday, sab, sabado, sa, samstag, sam, samedi"),
    Words.of("sun, sunday, dom, domingo, so, sonntag, dim, dimanche"),
]
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?[ .-]+[^\W\d]{3,9}[ .-]+\d{2,4}")
_YEAR = re.compile(r"20\d\d")


class Numbered(NamedTuple):
    kind: Literal["week", "month", "weekday", "other"]
    number: int
    year: int | None = None


def is_a_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(_DATE.fullmatch(text_of(cell)))


def periods_named(cell: Cell) -> list[Numbered]:
    """Each period that it could name. `Mar` is a month, and in Spanish a Tuesday."""
    text = plain_words(text_of(cell))
    found = [Numbered("weekday", day) for day, names in enumerate(_WEEKDAYS) if text in names]
    words = text.split()
    years = [word for word in words if _YEAR.fullmatch(word)] if len(words) > 1 else []
    rest, year = [word for word in words if word not in years[:1]], int(years[0]) if years else None
    match rest:
        case [name, number] if number.isascii() and number.isdigit() and len(number) < 5:
            if name in WEEKS | MONTHS | _OTHERS:
                kind: Literal["week", "month", "other"] = (
                    "week" if name in WEEKS else "month" if name in MONTHS else "other"
                )
                found.append(Numbered(kind, int(number), year))
            elif (month := month_named(name)) and len(number) == 2 and int(number) > 20 and not year:
                found.append(Numbered("month", month, 2000 + int(number)))
        case [number, "月"] if number.isascii() and number.isdigit() and len(number) < 3:
            found.append(Numbered("month", int(number), year))
        case [name] if month := month_named(name):
            found.append(Numbered("month", month, year))
        case [number] if year and number.isascii() and number.isdigit() and len(number) == 2 and 1 <= int(number) <= 12:
            found.append(Numbered("month", int(number), year))
    return found
