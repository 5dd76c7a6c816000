"""The file that mkdocs.yml names. MkDocs loads it by its path, and not as part of a package."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from _support.build.events import *  # noqa: F403
