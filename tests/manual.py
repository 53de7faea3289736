"""Running the examples of a page.

A block with `title="name"` is saved as that file. `console` blocks run in a shell, and `pycon` blocks are
doctests. `...` stands for any output. Each page has an empty folder to itself.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

from subg.support.compiling import NOTE

BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_examples(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(body, "utf-8")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(
                r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE
            ):
                done = subprocess.run(
                    command,
                    shell=True,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    encoding="utf-8",
                )
                printed = done.stdout.replace(f"{NOTE}\n", "")  # Only a first run compiles.
                assert doctest.OutputChecker().check_output(expected, printed, FLAGS), (
                    f"{command}\n{done.stdout}"
                )
