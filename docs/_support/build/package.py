"""The package's wheel: the build runs the pages against it, and then publishes it."""

import io
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

from hatchling.builders.wheel import WheelBuilder

from _support.build.store import CACHE, ROOT, digest, kept


class Wheel(NamedTuple):
    """A wheel's file name and bytes, and its code in a folder named by the code's digest."""

    name: str
    content: bytes
    unpacked: Path

    @property
    def path(self) -> str:
        """Where it is published, below the site's root."""
        return f"assets/{self.name}"

    def requirement(self, site_url: str | None) -> str:
        """What pip installs. Without the site's address, that is a downloaded copy."""
        if not site_url:
            return f'"./{self.name}[examples]"'
        return f'"kserver[examples] @ {site_url.rstrip("/")}/{self.path}"'


def build() -> Wheel:
    """Build the wheel from the source as it is now."""
    with tempfile.TemporaryDirectory() as folder:
        (file,) = map(Path, WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"]))
        content = file.read_bytes()
    archive = zipfile.ZipFile(io.BytesIO(content))
    code = sorted(name for name in archive.namelist() if name.startswith("kserver/"))
    key = digest(*code, *map(archive.read, code))
    unpacked = kept(CACHE / "package", key, lambda target: archive.extractall(target, code))
    return Wheel(file.name, content, unpacked)
