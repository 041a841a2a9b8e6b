"""The readers' messages point to options of the command line, which the page turns into its own controls."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[3]
FLAG = re.compile(r"--[a-z]{3}")
#: These repeat an option that the page never sends.
ECHO = re.compile(r'--stock "|--kerf …')
#: These make no message of a reading: descriptions for the API, the flags of an answer, and the PTX writer.
NO_MESSAGES = {"account.py", "findings.py", "writing.py"}


def texts_in(node):
    """Without docstrings, and with an ellipsis for each value."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "…" for part in node.values)
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


def test_no_hint_of_a_reader_reaches_the_page_with_a_flag(page):
    files = [path for room in ("cutlists", "tables", "ptx") for path in (ROOT / "scenarios" / room).rglob("*.py")]
    texts = [
        text
        for path in files
        if path.name not in NO_MESSAGES
        for text in texts_in(ast.parse(path.read_text(encoding="utf-8")))
    ]
    hints = [text for text in texts if FLAG.search(text) and not ECHO.match(text)]
    assert len(hints) > 20
    said = page.evaluate(
        """async ([source, hints]) => {
            const { plain } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
            return hints.map(plain);
        }""",
        [(ROOT / "api/web/assets/orders/words.js").read_text(encoding="utf-8"), hints],
    )
    assert [text for text in said if FLAG.search(text)] == []
