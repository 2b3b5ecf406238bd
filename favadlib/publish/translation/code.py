"""The messages in a lesson's code: its comments, and those of its texts that a reader sees.

The lesson marks none of them. A text is left alone if it names a column, a file, a row of a table or an option.
"""

import ast
import io
import re
import string
import tokenize
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from favadlib.words.language import ENGLISH_NUMBER, local_figures

WORD = re.compile(r"(?<![\w/.])(?!ln\b|km\b|mm\b|Ml\b|psi\b)[A-Z]?[a-z]{2,}|/(day|year|hour)")
ONE_NAME = re.compile(r"[\w./-]*")
TAKE_NAMES = {"figure", "printed_table", "query", "drop", "read_csv", "set_index", "simulator", "filter", "DataFrame"}
SHOWN_ARGUMENTS = {"step": (0, 1, 3), "Exercise": (1, 2), "rename_axis": (0,)}  # where even one word is a text
PAPERS_ITEM = re.compile(r"\d{4} (Table|Figure) \d")


@dataclass(frozen=True)
class Message:
    """`start` and `end` are places in the source's bytes. `fields` has the code for each named place of an f-string."""

    text: str
    start: int
    end: int
    fields: dict[str, str]
    is_a_comment: bool = False
    print_at: int | None = None  # where the `print` starts, if this is what it prints


def _called(node: ast.AST) -> str:
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""


def _is_a_name(node: ast.AST, parent: ast.AST, text: str) -> bool:
    if isinstance(parent, ast.Subscript | ast.Compare | ast.keyword) or PAPERS_ITEM.fullmatch(text):
        return True
    if isinstance(parent, ast.Call):
        if _called(parent) in TAKE_NAMES or ast.unparse(parent.func).startswith("fv."):
            return True
        shown = SHOWN_ARGUMENTS.get(_called(parent), ())
        if any(node is argument for place, argument in enumerate(parent.args) if place in shown):
            return False
    is_a_title = text.istitle() and not isinstance(parent, ast.List)
    return bool(ONE_NAME.fullmatch(re.sub(r"\{.*?\}", "", text))) and not is_a_title


def _name_for(value: ast.expr, taken: dict[str, str], code: str) -> str:
    """The last name in the code, so that a translator can guess what goes there."""
    names = re.findall(r"[A-Za-z]\w*", re.sub(r"\.(lower|sum|mean)\(\)", "", ast.unparse(value)))
    name = names[-1] if names else "number"
    while taken.get(name, code) != code:
        name += "_2"
    return name


def _template(node: ast.JoinedStr) -> tuple[str, dict[str, str]]:
    parts, fields = [], dict[str, str]()
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            code = ast.unparse(part.value)
            fields[name := _name_for(part.value, fields, code)] = code
            form = f":{ast.unparse(part.format_spec)[2:-1]}" if part.format_spec else ""
            parts.append(f"{{{name}{form}}}")
        else:
            parts.append(str(getattr(part, "value", "")))
    return "".join(parts), fields


def _texts(node: ast.AST, starts: list[int]) -> Iterator[Message]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.JoinedStr) or (isinstance(child, ast.Constant) and isinstance(child.value, str)):
            text, fields = _template(child) if isinstance(child, ast.JoinedStr) else (str(child.value), {})
            if WORD.search(re.sub(r"\{.*?\}", "", text)) and not _is_a_name(child, node, text):
                start = starts[child.lineno - 1] + child.col_offset
                end = starts[(child.end_lineno or 0) - 1] + (child.end_col_offset or 0)
                is_printed = isinstance(node, ast.Call) and _called(node) == "print"
                print_at = starts[node.lineno - 1] + node.col_offset if is_printed else None  # type: ignore[attr-defined]
                yield Message(text, start, end, fields, print_at=print_at)
        elif not isinstance(node, ast.Subscript) or child is node.value:
            yield from _texts(child, starts)


def messages(source: str) -> list[Message]:
    """None, if the cell is not plain Python."""
    lines, starts = source.splitlines(keepends=True), [0]
    for line in lines:
        starts.append(starts[-1] + len(line.encode()))
    try:
        found = list(_texts(ast.parse(source), starts))
    except SyntaxError:
        return []
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT and WORD.search(token.string):
            start = starts[token.start[0] - 1] + len(token.line[: token.start[1]].encode())
            found.append(Message(token.string.lstrip("# "), start, start + len(token.string.encode()), {}, True))
    return sorted(found, key=lambda each: each.start)


def _with_pythons_numbers(text: str, english: str) -> str:
    """The library gives them the reader's marks when it shows them, along with the numbers that the code works out."""
    numbers = {local_figures(number): number for number in ENGLISH_NUMBER.findall(english)}
    return re.sub(r"\d+(?:\u202f\d{3})*(?:,\d+)?", lambda found: numbers.get(found[0], found[0]), text)


def _as_code(message: Message, text: str) -> str:
    text = _with_pythons_numbers(text, message.text)
    if message.is_a_comment:
        return f"# {text}"
    if message.fields:
        text = "".join(
            before + (f"{{{message.fields[name]}{':' if form else ''}{form}}}" if name else "")
            for before, name, form, _kind in string.Formatter().parse(text)
        )
    quoted = text.replace("\\", "").replace('"', "”").replace("\n", " ")  # an f-string can hold none of these
    return f'{"f" if message.fields else ""}"{quoted}"'


def in_language(source: str, translate: Callable[[str], str]) -> str:
    code = source.encode()
    for message in reversed(messages(source)):
        if (text := translate(message.text)) != message.text:
            code = code[: message.start] + _as_code(message, text).encode() + code[message.end :]
            if (at := message.print_at) is not None:
                code = code[:at] + b"ui.say" + code[at + len("print") :]
    return code.decode()
