"""Finding the bundled signatures and corpora."""

from __future__ import annotations

import os
from pathlib import Path

from subg.files import StrPath


def bundled(name: StrPath) -> Path:
    """A wheel has the bundled files inside the package, and a checkout has them at its top."""
    package = Path(__file__).parents[1]
    installed = package / "bundled"
    return (installed if installed.is_dir() else package.parents[1] / "grammars") / name


def find(path: StrPath) -> StrPath:
    """The user's own file if there is one, and otherwise a bundled one such as brew/signature.pl."""
    return bundled(path) if not os.path.exists(path) and os.path.isfile(bundled(path)) else path
