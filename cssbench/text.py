"""Keeping users' text as text when it is written into other formats."""

import hashlib
import re

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}

# The mathematics of our own labels, which pdfLaTeX cannot read as it stands.
_MATHEMATICS = {
    **{"≤": r"\le", "≥": r"\ge", "√": r"\surd", "−": "-", "±": r"\pm", "‖": r"\|", "ℓ": r"\ell", "∞": r"\infty"},
    **{"²": "^2", "₂": "_2", "₁": "_1", "⁻": "^-", "⁺": "^+", "ᵀ": "^T", "≈": r"\approx", "½": r"\frac12"},
    **{"β": r"\beta", "γ": r"\gamma", "δ": r"\delta", "ε": r"\varepsilon", "μ": r"\mu", "σ": r"\sigma"},
}


def spreadsheet_text(text: str) -> str:
    """Guard a CSV field that a spreadsheet would run as a formula, with a leading apostrophe."""
    text = visible(text)
    is_number = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text, re.IGNORECASE)
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) and not is_number else text


def visible(text: str) -> str:
    r"""Control codes spelled out, but for tabs and line breaks. A terminal obeys them even inside a file.

    >>> print(visible("\x1b[31mred"))
    \x1b[31mred
    """
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]", lambda code: ascii(code[0])[1:-1], text)


def one_line(text: str) -> str:
    """The text without line breaks or a terminal's control codes."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def latex_text(text: str) -> str:
    return "".join(f"${_MATHEMATICS[x]}$" if x in _MATHEMATICS else _LATEX.get(x, x) for x in one_line(text))


def markdown_text(text: str) -> str:
    return (
        re.sub(r"([\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", one_line(text))
        .replace("&", "&amp;")
        .replace("<", "&lt;")
    )


def file_name(name: str) -> str:
    """A name that stays in its folder on any system. One that had to change gets a digest, to keep it distinct.

    >>> file_name("yang14"), file_name("../x")[:2]
    ('yang14', 'x-')
    """
    safe = re.sub(r"[^\w.+-]+", "_", name).strip("._-+")[:60]
    return name if safe == name else f"{safe or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
