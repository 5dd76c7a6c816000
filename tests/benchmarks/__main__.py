"""`make bench`: time each job beside its peer, check that they agree, and print a table.

Name some jobs to run only those: `make bench JOBS="optimum lrs"`.
"""

import os
import platform
import sys

import numpy as np
import scipy

from tests.benchmarks.jobs import JOBS

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(JOBS):
        sys.exit(f"No such job: {', '.join(sorted(unknown))}. Choose from {', '.join(JOBS)}.")
    versions = f"Python {platform.python_version()}, numpy {np.__version__}"
    print(f"{os.cpu_count()} cores, {platform.machine()}, {versions}, scipy {scipy.__version__}\n")
    print("| Job | kserver | Peer | Result | Target |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or JOBS:
        for *cells, target, met in JOBS[name]():
            verdict = {True: "met", False: "**missed**", None: "not measured"}[met]
            print("| " + " | ".join([*cells, f"{target}: {verdict}"]) + " |", flush=True)
