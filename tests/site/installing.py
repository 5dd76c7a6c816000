"""Installing the package in a clean environment outside the checkout, without a network."""

import importlib.metadata
import os
import sys
import sysconfig
import venv
from pathlib import Path

from packaging.requirements import Requirement

from tests import processes

PACKAGES = Path(sysconfig.get_path("purelib"))


def run(*command, cwd, **variables):
    clean = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    return processes.run(*command, cwd=cwd, env=clean | variables, seconds=600)


def link(name, target):
    """Link in a distribution, and what it declares that it needs."""
    needed = importlib.metadata.distribution(name)
    for top in {file.parts[0] for file in needed.files} - {".."}:
        if not (target / top).exists():
            (target / top).symlink_to(PACKAGES / top)
    link_requirements(needed, target)


def link_requirements(distribution, target):
    for requirement in map(Requirement, distribution.requires or []):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            assert importlib.metadata.version(requirement.name) in requirement.specifier
            link(requirement.name, target)


def install(line, folder):
    """A new environment, filled by a `python -m pip install` line: its Python and its packages."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/python*/site-packages")
    settings = {"PIP_NO_DEPS": "1", "PIP_NO_INDEX": "1", "PIP_TARGET": str(packages)}
    settings["PIP_NO_BUILD_ISOLATION"] = "0"  # pip reads this as "do not isolate"
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    processes.run("sh", "-c", line, cwd=folder, env=os.environ | settings | {"PATH": path})
    (ours,) = importlib.metadata.distributions(name="kserver", path=[str(packages)])
    link_requirements(ours, packages)
    return folder / "bin/python", packages
