"""A pattern's cuts, in words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from sawtwin.scenarios.errors import counted
from sawtwin.scenarios.geometry.layout import Group, Layout, cuts_to_free
from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.wording.direction import isolated
from sawtwin.twin.wording.sizes import ruled


def instructions(scenario: Scenario, layout: Layout) -> Iterator[str]:
    """The cuts in order. Strips are numbered as in the drawing."""
    frame = layout.frame
    if not frame.is_bar:
        trim = f"Trim {_size(scenario, frame.near)}, then rip" if frame.near else "Rip"
        widths = _sizes(scenario, (strip.width for strip in layout.strips))
        last = " The last strip ends at the edge." * frame.fills_width([strip.width for strip in layout.strips])
        yield f"{trim} along the {'length' if frame.along_length else 'width'}: {widths}.{last}"
    first = 1
    for group in layout.groups:
        last_strip = first + len(group.strips) - 1
        which = f"Strip {first}" if first == last_strip else f"Strips {first} to {last_strip} together"
        trim = f"trim {_size(scenario, frame.head)}, then " if frame.head else ""
        edge = " The last ends at the edge." * frame.fills_length(group.lengths)
        yield f"{'Bar' if frame.is_bar else which}: {trim}crosscut {_sizes(scenario, group.lengths)}.{edge}"
        yield from _finishing(scenario, group, frame.kerf)
        first = last_strip + 1


def _finishing(scenario: Scenario, group: Group, kerf: int) -> Iterator[str]:
    sections = Counter(
        (section, length, strip.width)
        for strip in group.strips
        for length, section in zip(group.lengths, strip.sections, strict=True)
        if any(cuts_to_free(section, length, strip.width, kerf))
    )
    for (section, length, width), count in sections.items():
        pieces = [
            f"{isolated(scenario.parts[p.part].id)} ({_size(scenario, p.length)} × {_size(scenario, p.width)})"
            for p in section
        ]
        place = f"{counted(count, 'section')} of {_size(scenario, length)} × {_size(scenario, width)}"
        yield f"Recut {place} to {pieces[0]}." if len(pieces) == 1 else f"Cut {place} into {_repeats(pieces)}."


def _size(scenario: Scenario, ticks: int) -> str:
    return ruled(scenario.grid.length(ticks), scenario.unit)


def _sizes(scenario: Scenario, sizes: Iterable[int]) -> str:
    return _repeats(_size(scenario, ticks) for ticks in sizes)


def _repeats(items: Iterable[str]) -> str:
    return ", ".join(item if (n := len(list(same))) == 1 else f"{item} ({n} times)" for item, same in groupby(items))
