import itertools

import pytest

import subg


@pytest.fixture
def signature(write):
    """Load a signature from its text."""
    numbers = itertools.count()
    return lambda text, **options: subg.load_signature(write(f"signature{next(numbers)}.pl", text), **options)


@pytest.fixture(scope="session")
def brew():
    return subg.load_signature("brew/signature.pl")
