"""Errors and warnings, in the words of the package and not those of the command."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from powereq._terminal import printable


class InputError(ValueError):
    """Input that is malformed, inconsistent or too large. The message gives the place and cause."""


class NoEquilibriumError(RuntimeError):
    """A table was asked of a solve that found no equilibrium. The message says why."""


class InputWarning(UserWarning):
    """Input that can be used, but looks like a slip."""


# The keyword for each flag that a message may name.
_KEYWORDS = {"from": "start", "to": "end", "price": "flat_prices", "set": "setting"} | {
    flag: flag.replace("-", "_")
    for flag in (
        *(
            "assume",
            "dates",
            "decimal",
            "encoding",
            "form",
            "holdout",
            "layout",
            "prices",
            "rename",
        ),
        *("overlap-hours", "step-days", "window-days"),
    )
}
_FLAG = re.compile(rf"(?<![^\s(])--({'|'.join(_KEYWORDS)})\b(?: (\w[\w/]*)=([\w/]+))?")


def reworded(message: str) -> str:
    def keyword(flag: re.Match[str]) -> str:
        name = _KEYWORDS[flag[1]]
        value = flag[3] if flag[3] == "NUMBER" else repr(flag[3])
        return f"{name}={{{flag[2]!r}: {value}}}" if flag[2] else name

    message = re.sub(r"--layout '(.*?)=(.*?)'", r"layout={'\1': '\2'}", message)
    return _FLAG.sub(keyword, message)


@contextmanager
def in_keywords() -> Iterator[None]:
    """Has an InputError name keyword arguments where the command's would name flags."""
    try:
        yield
    except InputError as error:
        raise InputError(reworded(str(error))) from None


def warn_of(messages: Iterable[str], depth: int = 1) -> None:
    """The warnings point at the user's call, which is `depth` calls above the caller."""
    for message in messages:
        warnings.warn(printable(reworded(message)), InputWarning, stacklevel=depth + 2)
