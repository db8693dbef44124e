"""Writes a formula as one line of text, so that an excerpt needs no typesetting."""

import re
from functools import cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

SUB, SUP, END = "\ue000", "\ue001", "\ue002"
"""These private characters enclose a subscript or a superscript. page/search/results.js sets it."""

UNREADABLE = "…"
SPACED = set("=<>≤≥≠≈∼~≡∝→↔⇒∈∉∪∩∣×·⋅+−±")
ACCENTS = {"¯": "\u0304", "―": "\u0304", "^": "\u0302", "~": "\u0303"}
LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:split|aligned|align\*?|gathered|gather\*?|equation\*?)\}"
    r"|\\(?:displaystyle|[bB]igg?[lr]?)(?![a-zA-Z])"
)


@cache
def formula_text(tex: str) -> str:
    """Return the text of a formula, which may still be in MathJax's delimiters."""
    tex = LAYOUT.sub(" ", re.sub(r"^\\[(\[]|\\[)\]]$", "", tex.strip()))
    try:
        text = _text(convert_to_element(tex))
    except Exception:  # Its errors have no common class, and MathJax knows more commands.
        return UNREADABLE
    text = re.sub(r"\\[a-zA-Z]+", UNREADABLE, text).replace("&", "")
    # A sign stays close to its number.
    text = re.sub(r"(^|[(\[,;=<>≤≥≠≈→]) +([−+]) ", r"\1 \2", " " + text)
    return re.sub(r"(?<=[(\[]) | (?=[,)\]])", "", " ".join(text.split()))


def _text(node: Element) -> str:
    parts = [_text(child) for child in node]
    own = unescape(node.text or "")
    match node.tag, parts:
        case "mfrac", [top, bottom] if node.get("linethickness") == "0":
            return f"{top} choose {bottom}"
        case "mfrac", [top, bottom]:
            return f"{_bracketed(top)}/{_bracketed(bottom, alone=True)} "
        case "mover", [base, accent] if accent.strip() in ACCENTS:
            return base + ACCENTS[accent.strip()]
        case "msub" | "munder", [base, below]:
            return _scripted(base, _script(SUB, below))
        case "msup" | "mover", [base, above]:
            return _scripted(base, above if "′" in above else _script(SUP, above))
        case "msubsup" | "munderover", [base, below, above]:
            return _scripted(base, _script(SUB, below) + _script(SUP, above))
        case "msqrt", _:
            return "√" + _bracketed("".join(parts), alone=True)
        case "mtable", _:
            return "; ".join(part.strip() for part in parts)
        case "mtr", _:
            return ", ".join(part.strip() for part in parts if part.strip())
        case "mspace", _:
            return " "
        case "mo" | "mi", [] if own in SPACED or re.fullmatch("[a-z]{2,}", own):
            return f" {own} "
        case "mo", [] if own in {",", ";", ":"}:
            return f"{own} "
    return own + "".join(parts)


def _script(start: str, text: str) -> str:
    """An excerpt is cut at spaces, so a script holds none."""
    return start + "".join(text.split()) + END


def _scripted(base: str, scripts: str) -> str:
    return base.rstrip() + scripts + " " * base.endswith((" ", "∑", "∏", "∫"))


def _bracketed(text: str, alone: bool = False) -> str:
    """Bracket a sum. What must stand `alone`, such as a denominator, is bracketed if a product."""
    text = text.strip()
    plain = re.sub(f"[{SUB}{SUP}][^{END}]*{END}", "", text)
    simple = re.fullmatch(r"[\d.]+|.!?|\([^()]*\)" if alone else r"[^ /]*|\([^()]*\)", plain)
    return text if simple else f"({text})"
