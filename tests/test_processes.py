import shlex
import sys
import time

import pytest

from tests import processes


def test_a_time_limit_ends_what_the_program_started(tmp_path):
    """The shell's child would write a file soon after the limit, if it were left running."""
    child = shlex.join([sys.executable, "-c", "import time; time.sleep(1); open('alive', 'w')"])
    with pytest.raises(processes.TimeoutExpired):
        processes.run("sh", "-c", f"{child} & wait", cwd=tmp_path, seconds=0.2)
    time.sleep(1.5)
    assert list(tmp_path.iterdir()) == []
