"""`subg new-plugin`."""

from __future__ import annotations

import os
import re
import shlex
import tempfile
from pathlib import Path

import click

from subg.console import output
from subg.console.catalogue import COMMANDS
from subg.plugins import HOOKS, Plugins
from subg.support.errors import DataError

_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--kind", type=click.Choice(list(HOOKS)), default="features", show_default=True, help="What it offers."
)
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line.")
def command(name: str, kind: str, as_json: bool) -> None:
    """Start an installable plugin, with a test, in the new folder subg-NAME."""
    from subg.console.scaffold import package_files

    name = name.removeprefix("subg-")
    if not _NAME.fullmatch(name):
        raise click.UsageError("NAME must be small letters, digits and hyphens, and begin with a letter")
    if name == "plugins":
        raise click.UsageError("subg_plugins is the package of the built-in plugins; choose another NAME")
    folder = Path(f"subg-{name}")
    if os.path.lexists(folder):
        raise DataError(f"will not write over {folder}", hint="choose another name")
    if kind == "command" and name in COMMANDS:
        raise DataError(f"subg already has a command named {name}", hint="choose another name")
    if taken := [each for each in Plugins().components(kind) if each.name == name]:
        raise DataError(f"{taken[0].origin} already has a component named {name}", hint="choose another name")
    files = package_files(name, kind)
    _create(folder, files)
    paths = [str(folder / each) for each in files]
    if as_json:
        output.emit({"folder": str(folder), "files": paths})
        return
    package = f"./{folder}[test]"
    quoted = f'"{package}"' if os.name == "nt" else shlex.quote(package)  # cmd knows no single quotes.
    output.show(
        *(f"Wrote {path}" for path in paths),
        f"Install it with: pip install -e {quoted}",
        f"Test it with: pytest {folder}",
    )


def _create(folder: Path, files: dict[str, str]) -> None:
    """The folder appears whole or not at all."""
    try:
        with tempfile.TemporaryDirectory(prefix=".subg-", dir=folder.parent) as scratch:
            for name, text in files.items():
                path = Path(scratch, "package", name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, "utf-8")
            Path(scratch, "package").rename(folder)
    except OSError as error:
        raise DataError(f"cannot write {folder}: {error.strerror}") from None
