"""What a scenario's tables must say of each other, beyond each value being valid on its own."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.stored.fields import MAX_COUNT
from sawtwin.scenarios.stored.lengths import show, show_size
from sawtwin.scenarios.stored.scenario import Mode, Part, Product, Scenario, Stock, Trim

MAX_PIECES_ALONG = 10_000
MAX_PART_PERIODS = 5_000_000


def check_coherence(scenario: Scenario) -> None:
    _ids_are_unique("stock", scenario.stock)
    _ids_are_unique("parts and products" if scenario.products else "parts", [*scenario.parts, *scenario.products])
    _lists_agree(scenario)
    for name, count in Counter(variant.name for variant in scenario.variants).items():
        if count > 1:
            raise InputError(f'variants: duplicate name "{name}"; give each variant its own name')
    if (
        scenario.calendar
        and "period_days" in scenario.calendar.model_fields_set
        and scenario.shop.period_hours is not None
    ):
        raise InputError("calendar.period_days and shop.period_hours both say how long a period is; remove one")
    for product in scenario.products:
        _ids_are_unique(f"products.{product.id}.modes", product.modes)
        for mode in product.modes:
            _mode_uses_known_parts(scenario, product, mode)
    for part in scenario.parts:
        _part_fits(scenario, part)
    if (largest := int(scenario.tables.demand.max())) > MAX_COUNT:
        raise InputError(f"demand_factor = {scenario.demand_factor:g} makes a demand of {largest:,}; the limit is 10⁹")


def _ids_are_unique(place: str, entries: Sequence[Stock | Part | Product | Mode]) -> None:
    for name, count in Counter(entry.id for entry in entries).items():
        if count > 1:
            raise InputError(f'{place}: duplicate id "{name}", used {count} times; give each entry its own id')


def _lists_agree(scenario: Scenario) -> None:
    lists = list(scenario.period_lists())
    for key, count in lists:
        if count != scenario.periods:
            raise InputError(
                f"{key} lists {count} periods, but {lists[0][0]} lists {scenario.periods}; "
                "give every list the same length, or use a single number"
            )
    if scenario.periods * (len(scenario.parts) + len(scenario.products)) > MAX_PART_PERIODS:
        raise InputError(
            f"{len(scenario.parts):,} parts over {scenario.periods} periods pass the limit of "
            f"{MAX_PART_PERIODS:,} parts × periods; plan fewer periods at once"
        )


def _mode_uses_known_parts(scenario: Scenario, product: Product, mode: Mode) -> None:
    for name in mode.parts:
        if name not in scenario.part_index:
            raise InputError(
                f'products.{product.id}.modes.{mode.id}: unknown part "{name}"; {suggest(name, scenario.part_index)}'
            )


def _part_fits(scenario: Scenario, part: Part) -> None:
    if problem := why_it_does_not_fit(part, scenario.stock, scenario.saw.edges, scenario.unit):
        raise InputError(f"parts.{part.id}: {problem}")


def why_it_does_not_fit(part: Part, stock: Sequence[Stock], trim: Trim, unit: str) -> str | None:
    name = f'"{part.id}" ({show_size(part.length, part.width, unit)})'
    noun = "bar" if part.width is None else "sheet"
    candidates = [entry for entry in stock if part.is_cut_from(entry)]
    if not candidates:
        return f"{name} {_lacks_stock(part, stock)}"
    largest = max(candidates, key=lambda entry: entry.size)
    if any(fits(part, entry, trim, part.rotate) for entry in candidates):
        longest = max(max(entry.length, entry.width or entry.length) for entry in candidates)
        if longest > MAX_PIECES_ALONG * min(part.length, part.width or part.length):
            return f"{name} is under 1/{MAX_PIECES_ALONG:,} of its {noun} ({show(longest)} {unit}); check the unit"
        return None
    if any(fits(part, entry, Trim(), part.rotate) for entry in candidates):
        way_out = "it would fit without the trim, so reduce saw.trim or add larger stock"
    elif any(fits(part, entry, trim, turn=True) for entry in candidates):
        way_out = "it would fit if turned, so set rotate = true or swap its length and width"
    else:
        way_out = "check its size and the unit, or add larger stock"
    material = f" of {part.material}" if part.material else ""
    size = show_size(largest.length, largest.width, unit)
    return f"{name} fits no {noun}{material}; the largest is {size}; {way_out}"


def _lacks_stock(part: Part, stock: Sequence[Stock]) -> str:
    if any(entry.material == part.material for entry in stock):
        if part.width is None:
            return "has no width, but its stock is sheets; give it a width, or add a bar"
        return "has a width, but its stock is bars; give the stock a width, or remove the part's"
    materials = ", ".join(sorted({f'"{entry.material}"' if entry.material else "unnamed" for entry in stock}))
    own = f'is of material "{part.material}"' if part.material else "names no material"
    return f"{own}, but the stock's material is {materials}; name the same material on both"


def fits(part: Part, stock: Stock, trim: Trim, turn: bool) -> bool:
    length = stock.length - trim.left - trim.right
    if part.width is None:
        return part.length <= length
    width = (stock.width or Decimal(0)) - trim.bottom - trim.top
    return (part.length <= length and part.width <= width) or (turn and part.width <= length and part.length <= width)
