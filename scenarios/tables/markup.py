"""XML as a stream of tags, so that no document is ever in memory as a whole."""

from collections.abc import Iterable, Iterator
from xml.parsers import expat

from sawtwin.scenarios.tables.budget import Budget

#: A name ("/name" where it closes), its attributes, and the text since the tag before.
Tag = tuple[str, dict[str, str], str]
#: The parser keeps every open element, every name it has met and the tag it is in. Real files stay far below these.
_MAX_DEPTH, _MAX_NAMES, _MAX_NAME_LETTERS, _MAX_TAG_BYTES = 200, 5_000, 200, 1_000_000
#: As many attributes take about as long as one tag.
_ATTRIBUTES_PER_STEP = 4


class _LocalNames(dict[str, str]):
    """Names without their prefixes, which each program chooses. LibreOffice's own would clash, and keep theirs."""

    def __missing__(self, name: str) -> str:
        if len(self) > _MAX_NAMES or len(name) > _MAX_NAME_LETTERS:
            raise ValueError("its XML is not a spreadsheet's")
        self[name] = name if name.startswith("calcext:") else name.rpartition(":")[2]
        return self[name]


def tags(chunks: Iterable[bytes], budget: Budget, encoding: str | None = None) -> Iterator[Tag]:
    ready: list[Tag] = []
    local, text, depth, fed = _LocalNames(), "", 0, 0

    def opened(name: str, attributes: dict[str, str]) -> None:
        nonlocal text, depth
        budget.steps.spend(1 + len(attributes) // _ATTRIBUTES_PER_STEP)
        if (depth := depth + 1) > _MAX_DEPTH:
            raise ValueError("its XML is nested too deeply")
        ready.append((local[name], attributes and {local[key]: value for key, value in attributes.items()}, text))
        text = ""

    def closed(name: str) -> None:
        nonlocal text, depth
        ready.append(("/" + local[name], {}, text))
        text, depth = "", depth - 1

    def written(more: str) -> None:
        nonlocal text
        budget.letters.spend(len(more))
        if len(text := text + more) > _MAX_TAG_BYTES:
            raise ValueError("a text in it is too long")

    def declared(*_: object) -> None:
        raise ValueError("its XML declares a document type, whose entities could expand without end")

    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = written, declared
    for chunk in chunks:
        parser.Parse(chunk)
        if (fed := fed + len(chunk)) - parser.CurrentByteIndex > _MAX_TAG_BYTES:
            raise ValueError("a tag in it is too long")
        yield from ready
        ready.clear()
    parser.Parse(b"", True)
    yield from ready


def skip(name: str, stream: Iterator[Tag]) -> None:
    """Passes over the rest of an element that has just opened."""
    depth, closing = 1, "/" + name
    for other, _, _ in stream:
        if not (depth := depth + (other == name) - (other == closing)):
            return


def is_set(flag: str | None) -> bool:
    return flag in ("1", "true")


def whole(text: str | None, default: int = 1) -> int:
    """A count or an index, of a size that is cheap to calculate with."""
    if text is not None and not (len(text) <= 18 and text.strip().isdecimal()):
        raise ValueError(f'"{text[:20]}" is no count')
    return default if text is None else int(text)
