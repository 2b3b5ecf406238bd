"""A lesson's text as HTML that needs no script, and as plain text."""

import html
import re

import mistune
import ziamath
from mistune.plugins.math import math

SIGNS = {r"\nu": "ν", r"\pi": "π", r"\times": "×"}  # those that the lessons use within a sentence


def equation_svg(latex: str, inline: bool = False) -> str:
    """As a drawing, which needs neither a script nor a font."""
    drawn = ziamath.Latex(latex, size=17 if inline else 19, inline=inline)
    style = f"vertical-align:{drawn.getyofst():.1f}px"
    return drawn.svg().replace("<svg ", f'<svg role="img" aria-label="{html.escape(latex)}" style="{style}" ', 1)


class _Renderer(mistune.HTMLRenderer):
    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, re.sub(r"^(\w+)\.ipynb", r"\1.html", url), title)

    def inline_math(self, text: str) -> str:
        return equation_svg(text, inline=True)

    def block_math(self, text: str) -> str:
        return f'<p class="equation">{equation_svg(text)}</p>'


class _Plain(mistune.HTMLRenderer):
    def inline_math(self, text: str) -> str:
        for command, sign in SIGNS.items():
            text = text.replace(command, sign)
        return html.escape(re.sub(r"[\\_{}]", "", text))

    def block_math(self, text: str) -> str:
        return ""


_as_html = mistune.create_markdown(renderer=_Renderer(escape=False), plugins=["table", math])
_as_plain = mistune.create_markdown(renderer=_Plain(escape=True), plugins=["table", math])


def as_html(markdown: str) -> str:
    return str(_as_html(markdown))


def as_plain(markdown: str) -> str:
    """
    >>> as_plain("**Lower** the [valve](00_start_here.ipynb#Valve)\\nto $2 \\\\times P_1$.")
    'Lower the valve to 2 × P1.'
    """
    text = html.unescape(re.sub(r"<[^>]+>", "", str(_as_plain(markdown))))
    return re.sub(r"\s+", " ", text, flags=re.ASCII).strip()  # the space within a number must not end a line
