import itertools

import pytest

import subg
from subg.formalisms.hpsg.kernels.operations import KERNEL
from tests.hpsg.tdl.grammars import files


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """These grammars are small, but together they would wear out the kernel's patience."""
    monkeypatch.setattr(KERNEL, "spend", lambda seconds: None)


@pytest.fixture
def config(write):
    """Write the files of `grammars.files` in a new folder, and return the path of the configuration."""
    numbers = itertools.count()

    def config(**parts):
        folder = f"grammar{next(numbers)}"
        return {name: write(f"{folder}/{name}", text) for name, text in files(**parts).items()}[
            "ace/config.tdl"
        ]

    return config


@pytest.fixture
def tdl(config):
    return lambda limits=None, **parts: subg.load_grammar(config(**parts), limits=limits)
