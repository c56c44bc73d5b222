"""Keeping users' text as text when it is written into other formats."""

import re


def spreadsheet_text(text: str) -> str:
    """Guard a CSV field that a spreadsheet would run as a formula, with a leading apostrophe."""
    is_number = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text, re.IGNORECASE)
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) and not is_number else text
