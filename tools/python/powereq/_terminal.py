"""Users' text as a terminal can show it without obeying it."""

import re

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Spells out each control character but the line feed, as the command does."""
    return _CONTROL.sub(lambda control: f"\\u{ord(control[0]):04x}", text)
