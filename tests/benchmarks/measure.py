"""Timing whole processes and single calls."""

import json
import os
import subprocess
import sys
import tempfile
import time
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
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as output:
        source.write("".join(f"{line}\n" for line in lines))
        source.seek(0)
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdin=source,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        wall = time.perf_counter() - started
        assert process.returncode in (0, 1), f"{arguments} exited with {process.returncode}"
        output.seek(0)
        return Run(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def subg(*arguments, **options):
    return python("-m", "subg", *arguments, **options)


def cpu_time(function):
    """The CPU seconds of one call, and its result."""
    started = time.process_time()
    result = function()
    return time.process_time() - started, result
