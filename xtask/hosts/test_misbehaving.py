"""The cases of `xtask/test-host`, each in a process of its own."""

import os
import subprocess

import pytest

HOST = os.environ["ALIQUOT_TEST_HOST"]
DISPLAY = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 2560x1700x24 -nolisten tcp"]


@pytest.mark.parametrize("case", subprocess.check_output([HOST], text=True).split())
def test_the_plugin_holds(case):
    display = DISPLAY if case.split("::")[1] in ("window", "closing") else []
    done = subprocess.run([*display, "timeout", "180", HOST, case], capture_output=True, text=True, check=False)
    log = done.stdout + done.stderr
    assert done.returncode == 0, log
    assert "panicked" not in log
