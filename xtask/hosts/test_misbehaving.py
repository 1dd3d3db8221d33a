"""The cases of `xtask/test-host`, each in a process of its own."""

import os
import subprocess
import sys

import pytest

HOST = os.environ["ALIQUOT_TEST_HOST"]
DISPLAY = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 2560x1700x24 -nolisten tcp"]


@pytest.mark.parametrize("case", subprocess.check_output([HOST], text=True).split())
def test_the_plugin_holds(case):
    display = [] if case.split("::")[1] in ("audio", "parameters") else DISPLAY
    start = [*display, "timeout", "180"] if sys.platform == "linux" else []
    done = subprocess.run([*start, HOST, case], capture_output=True, text=True, check=False)
    log = done.stdout + done.stderr
    assert done.returncode == 0, log
    assert "panicked" not in log
