"""Timing whole processes and single calls."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: str

    def records(self):
        return [json.loads(line) for line in self.output.splitlines()]


def python(*arguments, lines=(), environment=None):
    """Run a fresh interpreter, and measure it with its children."""
    launcher = sys.executable, "-S", Path(__file__).with_name("launcher.py")
    with tempfile.TemporaryDirectory() as folder:
        source, output, report = (Path(folder, name) for name in ("input", "output", "report"))
        source.write_text("".join(f"{line}\n" for line in lines), "utf-8")
        with source.open("rb") as stdin, output.open("wb") as stdout:
            status = subprocess.call(
                list(map(str, (*launcher, report, sys.executable, *arguments))),
                stdin=stdin,
                stdout=stdout,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **(environment or {})},
            )
        assert status in (0, 1), f"{arguments} exited with {status}"
        return Run(*map(float, report.read_text("utf-8").split()), output.read_text("utf-8"))


def subg(*arguments, **options):
    return python("-m", "subg", *arguments, **options)


def cpu_time(function):
    """The CPU seconds of one call, and its result."""
    started = time.process_time()
    result = function()
    return time.process_time() - started, result
