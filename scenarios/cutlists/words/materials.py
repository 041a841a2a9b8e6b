"""Telling a material by its looks, whatever its column is called."""

import re

from sawtwin.scenarios.cutlists.words.plain import Words, plain_words

_SUBSTANCES = Words.of(
    "mdf, hdf, mdp, mfc, osb, hpl, lvl, ply, plywood, chipboard, particleboard, particle board, hardboard, blockboard, "
    "melamine, laminate, veneer, oak, birch, beech, ash, walnut, maple, cherry, pine, spruce, fir, cedar, poplar, "
    "teak, acrylic, plexiglass, polycarbonate, float, tempered, laminated, steel, stainless, aluminium, aluminum, "
    "brass, copper, spanplatte, multiplex, sperrholz, eiche, buche, birke, fichte, kiefer, stahl, chêne, hêtre, "
    "contreplaqué, mélaminé, aggloméré, acier, roble, nogal, haya, pino, melamina, aglomerado, contrachapado, triplay, "
    "acero, carvalho, compensado, rovere, noce, truciolare, multistrato, eiken, berken, spaanplaat, dąb, sklejka, дсп, "
    "лдсп, мдф, двп, хдф, фанера, дуб, сосна, сталь, 颗粒板, 多层板, 密度板, 生态板, 合板"
)
_COLOURS = "white|black|grey|gray|blanco|negro|gris|branco|preto|wei(?:ss|ß)|schwarz|blanc|noir|bianco|nero|белый"
#: A colour, a maker's decor code, or a grade of steel.
_DECOR = re.compile(rf"(?i)^(?:{_COLOURS})(?: ?\d|$)|\b[HWUFK]\d{{3,4}}(?:[ _]?(?:ST\d+|PR|SM|PE|PW))\b|\bS[234]\d5")
_NUMBER = r"\d+(?:[.,]\d+)?(?:[ -]?\d*/\d+)?\"?"
_TIMES = rf"\s?[x×*х]\s?{_NUMBER}"
_SHAPES = (
    "ipe|ipn|inp|he[abm]?|upn|upe|unp|uap|ub|uc|pfc|shs|rhs|chs|hss|ea|ua|rsa|ms|fl|fla|flat|flat bar|angle|channel|"
    "tube|square tube|box|pipe|round|round bar|rd|rohr|winkel|flach|tubo(?: redondo| cuadrado)?|pletina|cornière|"
    "труба|уголок|швеллер|полоса"
)
_SECTION = re.compile(
    rf"(?i)(?<![^\W\d])(?:(?:{_SHAPES})[ _-]?(?:[øØ]|dn)?{_NUMBER}(?:{_TIMES})*|[lcutwh]\s?{_NUMBER}(?:{_TIMES})+)"
    rf"|(?<![\d.,]){_NUMBER}(?:{_TIMES})+"
)
_BAR_SIZE = re.compile(
    r"(?i)(?:(?:[htyrnbd]|[dr]b|ha|[øφф⌀])[ -]?(?:6|8|1[0-9]|2[0-589]|3[256]|40|50)|# ?\d\d?)(?: ?mm)?"
)


def section_in(text: str) -> str:
    """Such as `SHS 40x40x3`, `IPE160` or `2x4`."""
    found = _SECTION.search(text[:200])
    return found[0].strip() if found else ""


def is_a_bar_size(text: str) -> bool:
    """Such as `H12`, `DB25` or `#4`."""
    return bool(_BAR_SIZE.fullmatch(text))


def is_a_board(text: str) -> bool:
    return _SUBSTANCES.occur_in(plain_words(text[:200])) or bool(_DECOR.search(text[:200]))


def looks_like_a_material(text: str, of_bars: bool) -> bool:
    """Beside sheets, `720x560` is a size and `T12` a part's code."""
    return is_a_board(text) or (of_bars and (is_a_bar_size(text) or bool(section_in(text))))
