"""Running the examples of a page, and following its links.

A block with `title="name"` is saved as that file. `console` blocks run in a shell, and `pycon` blocks are
doctests. `...` stands for any output. Each page has an empty folder to itself.
"""

import doctest
import json
import os
import re
import subprocess
import sys
from collections import Counter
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


def prose(page):
    """A page without its blocks of code, or the Markdown cells of a notebook."""
    text = page.read_text("utf-8")
    if page.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return BLOCK.sub("", text)


def links(page):
    """The targets of a page's links and pictures, apart from those on the web."""
    return re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"(`+).+?\1", "", prose(page)))


def anchors(page):
    """The anchors that GitHub gives a page's headings. It numbers the repeats of a heading from 1."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    names = Counter(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)
    return {*names, *(f"{name}-{repeat}" for name, count in names.items() for repeat in range(1, count))}


def broken_links(page):
    def leads_somewhere(link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        return target.exists() and (not anchor or anchor in anchors(target))

    return [link for link in links(page) if not leads_somewhere(link)]
