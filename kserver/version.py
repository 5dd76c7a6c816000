"""The package's version: the release, then a digest of the code, so that pip sees every change."""

import hashlib
from pathlib import Path

_RELEASE = "0.3.0"


def _digest() -> str:
    sources = sorted(path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:8]


# Without the letter, pip would read a digest of digits as a number, and drop its leading zeros.
__version__ = f"{_RELEASE}+h{_digest()}"
