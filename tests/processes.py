"""Running subg as a process of its own."""

import os
import signal
import subprocess
import sys

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def python(script, *arguments, **streams):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, **{"stderr": subprocess.PIPE, "text": True, **streams})


def hear_ctrl_c():
    """For `preexec_fn`. A shell has a background job ignore Ctrl-C, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
