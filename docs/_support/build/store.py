"""What a build keeps for the next one, each thing under a digest of all that it came from."""

import hashlib
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).parents[3]
SUPPORT = ROOT / "docs/_support"
CACHE = ROOT / ".cache"


def digest(*parts: str | bytes) -> str:
    """A short name for some contents."""
    whole = hashlib.sha256()
    for part in parts:
        whole.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return whole.hexdigest()[:16]


def digest_files(paths: Iterable[Path]) -> str:
    """The same for the names and contents of some files."""
    return digest(*(part for path in sorted(paths) for part in (path.name, path.read_bytes())))


def kept(shelf: Path, key: str, make: Callable[[Path], object]) -> Path:
    """The folder that `make` fills, made only if the shelf lacks this key. A shelf holds one key.

    A folder gets its name once it is complete, so a build that fails or is stopped keeps nothing.
    """
    folder = shelf / key
    if folder.exists():
        return folder
    shelf.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=shelf, prefix=".") as scratch:
        (draft := Path(scratch, "draft")).mkdir()
        make(draft)
        for old in shelf.glob("[!.]*"):
            if old != folder:
                shutil.rmtree(old, ignore_errors=True)
        try:
            draft.rename(folder)
        except OSError:
            if not folder.exists():  # otherwise another build was quicker
                raise
    return folder
