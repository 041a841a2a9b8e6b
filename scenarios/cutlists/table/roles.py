"""Giving columns their roles. A role needs a header that points to it, and values that bear that out."""

from collections.abc import Callable

from sawtwin.scenarios.cutlists.table.columns import Columns
from sawtwin.scenarios.cutlists.table.evidence import Evidence
from sawtwin.scenarios.cutlists.words.cells import BARS, NOT_CUT, STOCK
from sawtwin.scenarios.cutlists.words.headers import EDGE_LETTERS, EDGES, HEADERS, MATERIAL_ROLES
from sawtwin.scenarios.cutlists.words.matching import BY_A_WORD
from sawtwin.scenarios.cutlists.words.periods import is_a_date, periods_named
from sawtwin.scenarios.cutlists.words.plain import plain_words
from sawtwin.scenarios.files.numbers import if_a_number, price_in

#: For these, two columns that could both be meant are a question. For the others the first will do.
_MUST_BE_CLEAR = ("length", "width", "quantity", "material", "thickness", "grain", "due")
#: The rank of a letter that has a role only beside certain others.
_BY_COMPANY = BY_A_WORD - 1
#: These go by what the other columns turn out to be; see `sides`, `counts` and `materials`.
_LATER = ("size", "members", "extra")


def _has_numbers(found: Evidence) -> bool:
    return found.is_numbers


_TESTS: dict[str, Callable[[Evidence], object]] = {
    **dict.fromkeys(("length", "width", "height"), _has_numbers),
    **dict.fromkeys(("thickness", "diameter"), lambda found: found.share(lambda text: any(map(str.isdigit, text)))),
    "quantity": lambda found: found.is_counts,
    "cost": lambda found: found.share(lambda text: if_a_number(text, price_in)),
    "unit": lambda found: found.is_units,
    "type": lambda found: found.share(lambda text: plain_words(text) in NOT_CUT | BARS | STOCK),
    "due": lambda found: found.share(
        lambda text: text.isdigit() or is_a_date(text[:10]) or is_a_date(text) or periods_named(text)
    ),
    "name": lambda found: not found.is_numbers,
}


def assign_roles(columns: Columns) -> None:
    for role, wanted in columns.options.columns.items():
        if wanted != "none":
            columns.roles[role] = column = columns.named(wanted, {f"columns.{role}": wanted})
            columns.reasons[column] = "as you said"
    columns.reasons |= dict.fromkeys(columns.ignored, "as you said")
    ranks = _ranks(columns)
    for role in HEADERS:
        if role not in columns.options.columns and role not in _LATER:
            _assign(columns, role, {c: own[role] for c, own in enumerate(ranks) if role in own})


def _ranks(columns: Columns) -> list[dict[str, float]]:
    """Each column's, by role. Some headers have a role only beside certain others."""
    words = [header.words for header in columns.headers]
    ranks = [dict(header.ranks) for header in columns.headers]
    has_length = "length" in columns.roles or any(own.get("length", BY_A_WORD) < BY_A_WORD for own in ranks)
    # L is the length, except beside a C (comprimento), where it is the width (largura).
    company = (
        {"c": "length", "l": "width"} if "c" in words and "l" in words else {"l": "width" if has_length else "length"}
    )
    company |= {"c": "length"} if "l" not in words and not any("length" in own for own in ranks) else {}
    company |= {"a": "width"} if "l" in words else {}
    company |= {"nombre": "quantity"} if {"nom", "longueur"} & set(words) else {}
    company |= {"en": "width"} if "boy" in words else {}
    company |= (
        {"d": "diameter"} if not {"a", "b", "w"} & set(words) and not any("width" in own for own in ranks) else {}
    )
    if not any(period.kind == "weekday" for name in set(words) - {"so"} for period in periods_named(name)):
        company["so"] = "order"
    for letters in EDGE_LETTERS:
        if all(f"{letter} 1" in words and f"{letter} 3" not in words for letter in letters):
            company |= dict(zip((f"{letter} {n}" for letter in letters for n in (1, 2)), EDGES, strict=True))
            break
    # A bent bar's legs are called A, B, C, and none of them is a width.
    has_legs = {"a", "b", "c"} <= set(words) or ({"a", "b"} <= set(words) and any("diameter" in own for own in ranks))
    for column, name in enumerate(words):
        if (
            has_legs
            and has_length | any("length" in own for own in ranks) | ("l" in words)
            and name in ("a", "b", "c", "d", "h")
        ):
            ranks[column] = {}
        elif name in company:
            ranks[column][company[name]] = _BY_COMPANY
    return ranks


def _assign(columns: Columns, role: str, ranks: dict[int, float]) -> None:
    taken = {*columns.roles.values(), *columns.ignored}
    ranks = {c: rank for c, rank in ranks.items() if c not in taken and _may_have(columns, c, role, rank)}
    borne_out = {c: rank for c, rank in ranks.items() if _is_borne_out(columns, c, role, rank)}
    for column in ranks.keys() - borne_out.keys():
        if columns.evidence[column].cells:
            columns.reasons[column] = f"its values are not those of a {role}"
    if not borne_out and role in ("length", "width", "quantity", "due"):
        # Then the cells are what is wrong, and each will be named.
        usual = len(HEADERS[role]) - (role != "width")
        filled = (c for c, rank in ranks.items() if columns.evidence[c].cells or role in ("length", "quantity"))
        borne_out = {c: ranks[c] for c in filled if ranks[c] < usual and len(columns.headers[c].words) > 1}
    if not borne_out:
        return
    first, *rivals = (column for column, rank in borne_out.items() if rank == min(borne_out.values()))
    rivals = [column for column in rivals if columns.evidence[column].texts != columns.evidence[first].texts]
    units = {columns.units.get(column) for column in (first, *rivals)}
    if rivals and role in _MUST_BE_CLEAR and role != "quantity" and len(units) == 1:
        ask_which(columns, role, [first, *rivals])
    columns.roles[role] = first
    columns.reasons.pop(first, None)


def _may_have(columns: Columns, column: int, role: str, rank: float) -> bool:
    if rank < BY_A_WORD:
        return True
    if role == "name":
        return not _has_usual_headers(columns)
    return role not in MATERIAL_ROLES and not columns.headers[column].is_total


def _has_usual_headers(columns: Columns) -> bool:
    """Such a list takes its ids from a usual header or none: stored plans name their parts, so ids must not change."""
    if (length := columns.roles.get("length", columns.roles.get("height"))) is None:
        return False
    (words, _, ranks), given = columns.headers[length], columns.options.columns.get("length", "1")
    is_known_whole = words in ("l", "c") or any(rank in range(BY_A_WORD) for rank in ranks.values())
    return is_known_whole or (given.isascii() and not given.isdigit())


def _is_borne_out(columns: Columns, column: int, role: str, rank: float) -> bool:
    found = columns.evidence[column]
    if role == "name" and rank < BY_A_WORD:
        return True
    if role in ("grain", "rotate") and rank >= BY_A_WORD:
        return len(set(found.texts)) <= 4 and bool(found.cells) and not any(value > 2 for value in found.values)
    return bool(_TESTS[role](found) if role in _TESTS and found.texts else found.cells or role in EDGES)


def ask_which(columns: Columns, role: str, candidates: list[int]) -> None:
    text = f"{columns.source} row {columns.header.number}: several columns could be the {role}. Which is it?"
    answers = {columns.shown(column): {f"columns.{role}": column + 1} for column in candidates}
    columns.findings.ask(role, text, answers)
