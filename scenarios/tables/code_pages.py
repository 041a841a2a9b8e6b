# ruff: noqa: RUF001
"""Which code page a text is in.

A cut list may have two letters beyond ASCII, which defeats general detectors. So each language reads the words in its
own code pages, and the reading that surprises least wins. A cost is about minus the logarithm of a probability.
"""

import math
import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

#: Each page's name, and how much rarer than Windows-1252 it is.
CODE_PAGES = {
    "cp1252": ("Windows-1252", 0),
    "cp1250": ("Windows-1250 (Central European)", 2),
    "cp1251": ("Windows-1251 (Cyrillic)", 2),
    "cp1253": ("Windows-1253 (Greek)", 3),
    "cp1254": ("Windows-1254 (Turkish)", 3),
    "cp1255": ("Windows-1255 (Hebrew)", 5),
    "cp1256": ("Windows-1256 (Arabic)", 5),
    "cp1257": ("Windows-1257 (Baltic)", 5),
    "mac_roman": ("Mac Roman", 3),
    "cp850": ("DOS 850", 3),
    "cp852": ("DOS 852 (Central European)", 5),
    "cp866": ("DOS 866 (Cyrillic)", 4),
    "iso8859_2": ("ISO 8859-2 (Central European)", 4),
    "koi8_r": ("KOI8-R (Cyrillic)", 4),
    "gb18030": ("GBK (Chinese)", 2),
    "cp950": ("Big5 (Chinese)", 4),
    "cp932": ("Shift-JIS (Japanese)", 3),
    "cp949": ("EUC-KR (Korean)", 5),
}
_WORD = re.compile(rb"[^\x00-\x2f:;]+")
#: Enough to decide, and little enough to be quick.
_SAMPLE_BYTES, _SAMPLE_WORDS, _WORD_BYTES = 200_000, 150, 40
_HEAD_BYTES = 4_000
_FOREIGN, _MISPLACED, _SIGN, _IN_A_ROW, _CAPITAL, _TELLING_WORD = 12.0, 6.0, 3.0, 2.0, 0.3, 5.0
_TRADE_CHARACTER, _COMMON_CHARACTER, _RARE_CHARACTER, _NARROW_KANA = 5.0, 8.0, 14.0, 4.5
#: Signs where lists have them. Ø stands for a diameter in every language.
_SIGNS = re.compile(
    r"(?<![^\W\d])[Øø](?![^\W\d]{2})|(?<=[a-z])Ø|[Øø](?=\d|mm|ext|int)|(?<![^\W\d])[€£¥±°½¼¾№§µ](?![^\W\dxXCm])"
    r"|(?<=[mM])[²³](?!\w)|(?<=[nN\d])[°ºª]|(?<=\d)[×·]|[×·](?![^\W\d])|(?<=[A-Z])×(?=[A-Z])|(?<=[a-z])[€±](?![^\W\d])"
    r"|(?<!\w)[–—“„«‘•]|[–—”“»…®™](?!\w)|(?<=\d)[–’´]|(?<=\b[dlDL])’|’(?=s?\b)|(?<!\w)\xa0|(?<=\d)\xa0|\xa0(?![^\W\d])"
)


class _Alphabet(NamedTuple):
    pages: tuple[str, ...]
    #: Those beyond ASCII, the most frequent first.
    letters: str
    #: Spellings that the language does not have.
    misspelt: str = "(?!)"
    #: Words that its cut lists are likely to have.
    telling: str = "(?!)"
    is_latin: bool = True
    #: How much rarer it is than the main language of its code pages.
    rarity: float = 0


_WEST, _CENTRE = ("cp1252", "mac_roman", "cp850"), ("cp1250", "cp852", "iso8859_2")
_NOT_WESTERN = (
    r"õ\b|œ(?![uirbdn])|\bß|[èê](?=[aiouy])|è(?![^aeiou]{1,2}e|s\b|\b)|[ìù]\B|ñ(?![aeiouáéíóú])|ç(?![aouãõáâ])"
)
_ALPHABETS = (
    _Alphabet(_WEST, "äüößé", _NOT_WESTERN, "breite|anzahl|menge"),
    _Alphabet(_WEST, "éèêàôçâîûëïùœ", _NOT_WESTERN, "longueur|largeur"),
    _Alphabet(_WEST, "óñíáéúü", _NOT_WESTERN, "ancho|cantidad"),
    _Alphabet(_WEST, "çãáéíóõêâúôà", _NOT_WESTERN, "comprimento|largura"),
    _Alphabet(_WEST, "àèòùéì", _NOT_WESTERN, "lunghezza|larghezza"),
    _Alphabet(_WEST, "øæåé", "[aeiouy]ø|ø[aeiu]", r"\bantal|bredde"),
    _Alphabet(_WEST, "äöåé", telling=r"\bantal|bredd|pituus"),
    _Alphabet(_WEST[:1], "ðáíóúéþæöý", r"\bð|\Bþ|ý\b", "lengd|breidd", rarity=4),
    _Alphabet(_WEST, "éäüöèßøçáóñåæãàíêôúâõëîûïòùìœ", _NOT_WESTERN),
    _Alphabet(_CENTRE, "łśóężąćńź", r"\b[ąęń]|ć(?=[aeiouy])", r"nazwa|szeroko|\bszt|drzwi|\bbok\b|plecy|wieniec"),
    _Alphabet(
        _CENTRE,
        "íáéřčěšýžůúňťďľôäóĺ",
        r"\b[ěůý]|(?<![vbtpr])ý(?!ch|m|\b)|ř[rlnjsgd]|[^aeiouyáéíóúýěůpbtdkhvzsf\W]ř|[^bdfmnptv]ě",
        r"\b(po.et|n.zev|n.zov|kus[uy]?|ks|police|polica|bok)\b",
    ),
    _Alphabet(_CENTRE, "čšžćđ", telling="naziv|koli.ina|komad"),
    _Alphabet(_CENTRE, "éáóöőíüúű", telling=r"hossz|darab|\bdb\b|megnevez"),
    _Alphabet(_CENTRE, "ăţşîâ", telling="lungime|cantitate|denumire", rarity=1),
    _Alphabet(("cp1254",), "ıüşçğöİâ", r"\bğ", r"\badet|uzunluk|\bboy\b|kapak|malzeme|\braf\b|genişlik"),
    _Alphabet(("cp1257",), "šāėēīųžįūčąļņęķģ", telling="ilgis|plotis|kiekis|garums|platums|skaits"),
    _Alphabet(
        ("cp1251", "koi8_r", "cp866"),
        "аоеинтрлсквдпмуяыьбзгчшйіхжцфщюэёъїє",
        r"\b[ьыъ]|ъ(?![еёюя])|[аоеиуыяэю][ьыъ]|[бвгджзклмнпрстфхцчшщ]й",
        "длин|ширин|кол-во|полк|двер|дсп|мдф|стенк|фасад",
        is_latin=False,
    ),
    _Alphabet(("cp1251",), "аоиетнрсвлкдпмзяъубчгжйцхшщфюь", r"\bъ|ь(?!о)", "дължина|брой", False, rarity=3),
    _Alphabet(("cp1251",), "аиоенрстјвдуклпмзгбчшцжхћњљфђџѓќ", is_latin=False, rarity=5),
    _Alphabet(
        ("cp1253",),
        "αοτιεσνηρπκλςμάυίόέήγωδχφύθώβξζψϊϋ",
        r"ς\B|(?<![αεουάέό])[ϊϋ]|[άέήίόύώ]\w*[άέήίόύώ]",
        "μ[ήη]κο|πλ[άα]τ|π[όο]ρτ|ρ[άα]φι",
        is_latin=False,
    ),
    _Alphabet(
        ("cp1255",), "יוהלארתבמשנדכעםחקפסןגצטזךףץ", r"[םןךףץ]\B|[מנכ]\b", "אורך|רוחב|כמות|מדף|דלת", is_latin=False
    ),
    _Alphabet(("cp1256",), "اليمونرتبةعدسفهكقأحجطصخشضىإزثذغئظءآؤ", r"[ةى]\B", "طول|عرض|كمية|عدد", is_latin=False),
)
#: For pages of two bytes to a character: the codes of its common characters, and those that cut lists are full of.
_SCRIPTS = {
    "gb18030": (
        range(0xB0A1, 0xD7FA),
        "名称长度宽厚数量材料板门侧顶底背层柜抽屉面件号左右前后上下钢筋管木纹规格（），",
    ),
    "cp950": (range(0xA440, 0xC67F), "名稱長度寬厚數量材料板門側頂底背層櫃抽屜面件號左右前後上下鋼筋管木紋規格（），"),
    "cp932": (range(0x889F, 0x9873), "名称長幅厚数量材料板扉側天底背棚部品枚本番号左右前後上下鉄筋管木寸法ー（）・"),
    "cp949": (range(0xB0A1, 0xC8FF), "이름길폭너비두께수량재질료판문측상하뒷선반부품명번호좌우서랍철근"),
}


def likeliest_code_page(content: bytes) -> str:
    """The sample starts where the first byte beyond ASCII is near, which in a long list may be far down."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - _WORD_BYTES, 0) if first else 0
    found = dict.fromkeys(_WORD.findall(content[start : start + _SAMPLE_BYTES]))
    sample = b" ".join(islice((word for word in found if not word.isascii()), _SAMPLE_WORDS))
    head = content[:_HEAD_BYTES].decode("latin-1").lower()
    readings = {}
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            content.decode(page)
            readings[page] = sample.decode(page, "ignore")[: _SAMPLE_WORDS * _WORD_BYTES]
    costs = [(_cost_in_script(readings[page], page), page) for page in _SCRIPTS if page in readings]
    for alphabet in _ALPHABETS:
        for page in filter(readings.__contains__, alphabet.pages):
            is_told = bool(re.search(alphabet.telling, f"{head} {readings[page].lower()}"))
            costs.append((_cost(readings[page], alphabet) + alphabet.rarity - _TELLING_WORD * is_told, page))
    return min(costs, key=lambda cost: cost[0] + CODE_PAGES[cost[1]][1])[1]


def is_latin(page: str) -> bool:
    return any(page in alphabet.pages and alphabet.is_latin for alphabet in _ALPHABETS)


def _cost(text: str, alphabet: _Alphabet) -> float:
    weights = [1 / (rank + len(alphabet.letters) / 4) for rank in range(len(alphabet.letters))]
    costs = {letter: math.log(sum(weights) / weight) for letter, weight in zip(alphabet.letters, weights, strict=True)}
    text, signs = _SIGNS.subn(" ", text)
    cost = _SIGN * signs + _MISPLACED * len(re.findall(alphabet.misspelt, text.lower()))
    padded = f" {text} "
    for before, letter, after in zip(padded, text, padded[2:], strict=False):
        if letter.isascii():
            continue
        cost += costs.get(letter, costs.get(letter.lower(), _FOREIGN)) + _CAPITAL * letter.isupper()
        cost += _MISPLACED * (letter.isupper() and before.islower())
        cost += _MISPLACED * (letter.islower() and letter != "ß" and after.isupper())
        neighbours = [other for other in (before, after) if other.isalpha()]
        if alphabet.is_latin:
            cost += _IN_A_ROW * (not before.isascii()) + _SIGN * (not any(map(str.isascii, neighbours)))
        else:
            cost += _FOREIGN * any(map(str.isascii, neighbours)) + _SIGN * (not neighbours)
    return cost


def _cost_in_script(text: str, page: str) -> float:
    common, of_the_trade = _SCRIPTS[page]
    padded, cost = f" {text} ", 0.0
    for before, character, after in zip(padded, text, padded[2:], strict=False):
        if character.isascii():
            continue
        if character in of_the_trade or character in "×φΦ、" or (page == "cp932" and "ぁ" <= character <= "ヶ"):
            cost += _TRADE_CHARACTER
        elif "ｦ" <= character <= "ﾟ":
            cost += _NARROW_KANA
        else:
            is_common = int.from_bytes(character.encode(page, "replace")) in common
            cost += _COMMON_CHARACTER if is_common else _RARE_CHARACTER
        cost += _MISPLACED * sum(other.isascii() and other.islower() for other in (before, after))
    return cost
