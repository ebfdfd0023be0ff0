"""Messages and progress bars, on standard error."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from ..messages import printable

if TYPE_CHECKING:
    from ..results import Progress


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def tell(message: str) -> None:
    """One line for the user, above the progress bar if there is one."""
    if sys.stderr is not None:
        wipe = "\r\x1b[K" if _on_terminal() else ""
        with contextlib.suppress(OSError):
            print(f"{wipe}mpegdc: {printable(message)}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def bar(**settings: Any) -> Iterator[Any]:
    """A tqdm bar, or None if nobody is watching."""
    if not _on_terminal():
        yield None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread of its own
    with tqdm(file=sys.stderr, leave=False, dynamic_ncols=True, miniters=1, **settings) as shown:
        yield shown


@contextlib.contextmanager
def progress() -> Iterator[Callable[[Progress], None] | None]:
    """A callback for `progress=` that draws a bar of bytes read, or None if nobody is watching."""
    with bar(unit="B", unit_scale=True, delay=0.2) as shown:

        def update(state: Progress) -> None:
            shown.total = state.bytes_total
            shown.set_postfix_str(f"{state.frames} frames", refresh=False)
            shown.update(state.bytes_read - shown.n)

        yield None if shown is None else update
