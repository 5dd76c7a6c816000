"""The whole site as one file, for a lecture room with no network."""

import zipfile
from pathlib import Path

NAME = "kserver-site.zip"


def pack(site: Path) -> None:
    """Put an archive of the site into the site."""
    files = sorted(path for path in site.rglob("*") if path.is_file() and path.name != NAME)
    with zipfile.ZipFile(site / NAME, "w", strict_timestamps=False) as archive:
        for path in files:
            method = zipfile.ZIP_STORED if path.suffix == ".bin" else zipfile.ZIP_DEFLATED
            archive.write(path, Path(NAME).stem / path.relative_to(site), method)
