"""The site's machinery: `build` runs under MkDocs, and `python` in the reader's browser."""
