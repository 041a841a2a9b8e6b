"""Names as PTX holds them: short, and distinct even after a saw's import has changed them."""

from collections.abc import Callable, Iterable

MAX_CODE = 50


def as_imported(code: str) -> str:
    """An import may upper-case a code, and turn its spaces into underscores."""
    return code.strip().upper().replace(" ", "_")


def distinct(names: Iterable[str], longest: int, key: Callable[[str], str] = str) -> list[str]:
    """Each name cut to length, and numbered if it would be taken for an earlier one."""
    short = [name.strip()[:longest].strip() for name in names]
    own, last_number, found = set(map(key, short)), dict[str, int](), []
    for name in short:
        if (known := key(name)) in last_number:
            stem = name
            while key(name) in own:
                last_number[known] += 1
                mark = f" ({last_number[known]})"
                name = stem[: longest - len(mark)] + mark
            own.add(key(name))
        else:
            last_number[known] = 1
        found.append(name)
    return found


def codes_for(names: Iterable[str]) -> dict[str, str]:
    """The code that each name is exported under."""
    listed = list(dict.fromkeys(names))
    return dict(zip(listed, distinct((name.strip() or "BOARD" for name in listed), MAX_CODE, as_imported), strict=True))
