"""A progress bar that appears only when work turns out to be long, and goes when it is done."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

from IPython import get_ipython
from IPython.display import HTML, Pretty, display
from tqdm import tqdm

PATIENCE = 2.0  # seconds of silence before the first report
LOOK = "{desc}: {percentage:.0f}% done |{bar:20}| {remaining} left"


class _NotebookLine:
    """Where tqdm writes in a notebook: one output, rewritten in place.

    tqdm's own choices would both be saved with the notebook and reach the book: its text goes
    to stderr, and its widget leaves a placeholder.
    """

    encoding = "utf-8"

    def __init__(self) -> None:
        self.output: Any = None

    def write(self, text: str) -> None:
        shown = Pretty(text.strip()) if text.strip() else HTML("")
        if self.output:
            self.output.update(shown)
        elif text.strip():
            self.output = display(shown, display_id=True)


def progress[T](items: Sequence[T], doing: str) -> Iterator[T]:
    """Yield the items, with the share done and the time left."""
    in_notebook = hasattr(get_ipython(), "kernel")
    yield from tqdm(
        items,
        doing,
        file=_NotebookLine() if in_notebook else sys.stdout,
        bar_format=LOOK,
        delay=PATIENCE,
        mininterval=PATIENCE / 4,
        miniters=1,
        leave=False,
        disable=False if in_notebook else None,  # None: only on a terminal, never in a file
    )
