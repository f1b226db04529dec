"""Shows how far long work has got."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from tqdm import tqdm

Progress: TypeAlias = bool | Callable[[int, int], object] | None
"""A bar or none, or a function of what is done and the total. None is a bar where it is seen."""

# Seconds. Work that is over sooner shows nothing.
_DELAY = 0.5


class _Bar(tqdm):  # type: ignore[misc]
    # tqdm would leave a thread behind to refresh idle bars, and ours is never idle.
    monitor_interval = 0


class Meter:
    """A total of 0 is one that is not known, as during set-up."""

    def __init__(self, bar: Any, listener: Callable[[int, int], object] | None) -> None:
        self._bar, self._listener = bar, listener
        self._last = (0, 0)

    def show(self, done: int, total: int) -> None:
        """A call with a total of 0 only moves the clock on."""
        if total > 0 and (done, total) != self._last:
            self._last = done, total
            self._bar.total, self._bar.n = total, done
            self._bar.bar_format = "{l_bar}{bar}| {n}/{total} [{elapsed}{postfix}]"
            if self._listener:
                self._listener(done, total)
        self._bar.update(0)

    def note(self, text: str) -> None:
        self._bar.set_postfix_str(text, refresh=False)


@contextmanager
def meter_for(label: str, progress: Progress) -> Iterator[Meter]:
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    listener = progress if callable(progress) else None
    hidden = listener is not None or not progress
    with _Bar(
        desc=label,
        bar_format="{desc}: {elapsed}",
        disable=hidden,
        delay=_DELAY,
        leave=False,
        miniters=0,
    ) as bar:
        yield Meter(bar, listener)
