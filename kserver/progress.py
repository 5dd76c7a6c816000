"""An optional progress bar for long work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(shown: bool, unit: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Give a function to call once per unit of work, with a note to show if there is one."""
    if not shown:
        yield lambda note="": None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=f" {unit}") as bar:

        def tick(note: str = "") -> None:
            bar.update()
            if note and note != bar.desc:  # at the start of the line, since its end may be cut off
                bar.set_description_str(note)

        yield tick
