"""Run a command, and write down what it cost: `python launcher.py REPORT COMMAND...`.

A process starts with its parent's peak memory as its own, so the parent has to be as small as this.
"""

import os
import sys
import time

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    started = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
    wall = time.perf_counter() - started
    with open(report, "w", encoding="utf-8") as file:
        print(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, file=file)
    sys.exit(os.waitstatus_to_exitcode(status))
