# ruff: noqa: RUF001
import json
import os
import subprocess
import sys

import pytest

from sawtwin import api
from sawtwin.scenarios.errors import InputError
from sawtwin.scenarios.tables.reading import read_tabular

NAMES = {
    "cp1252": "Pièce ø10|Dør|Træ på mål|Hylde ½|12,50 €|720±1|Fußleiste|Peça|Cajón|Rør Ø20|Pièce ø10 ±2 5€ ½ ß å æ",
    "cp1250": "Półka|Ściana boczna|Cokół|Dvířka|Bočnice, Záda|Přední čelo|Hátlap, Tető",
    "cp1251": "Полка|ДВЕРЬ|Стенка задняя|ЛДСП 16|Полиця, Стінка|Гръб, Чекмедже",
    "koi8_r": "Полка|ДВЕРЬ|стенка задняя",
    "cp866": "Боковина|Полка",
    "cp1253": "Ράφι|Συρτάρι|ΠΛΑΤΗ",
    "cp1254": "Kapı|Arkalık|Çekmece önü, Sağ yan",
    "gbk": "侧板|门|踢脚线|横梁",
    "cp932": "側板|とびら|ｶﾞﾜｲﾀ|引き出し",
    "big5": "門板",
    "cp949": "선반",
    "mac_roman": "Tür|Côté|Divisória",
    "cp850": "Tür|Côté|Größe",
}


@pytest.mark.parametrize(("page", "name"), [(page, name) for page in NAMES for name in NAMES[page].split("|")])
def test_one_name_is_enough_to_tell_the_code_page(page, name):
    (sheet,), (note,) = read_tabular(f"name;length\n{name};720\n".encode(page), "list.csv")
    assert sheet.rows[1].cells[0] == name
    assert "--encoding" in note


@pytest.mark.parametrize("name", ["Tür", "Боковина"])
def test_damaged_unicode_is_not_taken_for_a_code_page(name):
    with pytest.raises(InputError, match="line 2: byte 0xFC"):
        read_tabular(f"{name};720\n".encode() + b"T\xfcr;500\n", "list.csv")


def test_redirected_output_loses_no_letters(tmp_path):
    def redirected(*arguments):
        command, windows = [sys.executable, "-m", "sawtwin.api", *arguments], {"PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, env=os.environ | windows, cwd=tmp_path, capture_output=True)

    name = "Tür Полка 侧板 𠮷"
    (tmp_path / "list.csv").write_text(f"name,length,quantity\n{name},720,2\n", encoding="utf-8")
    written = redirected("init", "list.csv", "--stock", "6000").stdout
    # PowerShell decodes the output as the console's code page, and saves it as UTF-16.
    for content in (written, written.decode("cp850").encode("utf-16")):
        (tmp_path / "order.toml").write_bytes(content)
        assert name in json.dumps(api.load(tmp_path / "order.toml").model_dump(mode="json"), ensure_ascii=False)
    assert "Полка.csv" in redirected("plan", "Полка.csv").stderr.decode()
