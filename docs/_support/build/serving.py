"""Which pages `mkdocs serve --dirty` writes again. By itself it would go by their dates alone."""

from collections.abc import Mapping

from mkdocs.structure.files import Files

from _support.build.store import digest

_served: dict[str, str] = {}  # for each page, a digest of all that it was last written from


def mark_changed(files: Files, texts: Mapping[str, str], setting: str) -> dict[str, str]:
    """Flag the pages whose text or `setting` is new. Give the result to `remember` afterwards."""
    # The API's pages link to each other through a table that is filled as they are written.
    api = "".join(text for text in texts.values() if "\n::: " in text)
    stamps = {
        page: digest(setting, api if "\n::: " in text else text) for page, text in texts.items()
    }
    for file in files.documentation_pages():
        is_new = _served.get(file.src_uri) != stamps[file.src_uri]
        vars(file)["is_modified"] = lambda is_new=is_new: is_new
        if is_new:
            _served.pop(file.src_uri, None)  # this build may fail with the page half written
    return stamps


def remember(stamps: Mapping[str, str]) -> None:
    """Note that a build has finished."""
    _served.update(stamps)
