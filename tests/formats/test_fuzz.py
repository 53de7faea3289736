"""Whatever is done to a file, its reader gives a result, or an error that says where the fault is."""

import os
import random
import re

import pytest

import subg
from tests.formats.samples import SAMPLES

ROUNDS = int(os.environ.get("SUBG_EXAMPLES", "100")) // 3
SEED = os.environ.get("SUBG_SEED", "")

TOKEN = re.compile(r'"[^"\n]*"|[\w.-]*\w|\s+|.')
VALUE = re.compile(r'"[^"\n]*"(?!:)|-?\d[\d.e-]*|true|false|null|\[[^][]*\]|\{[^{}]*\}')
ODD_TOKENS = [
    *"()[]{}<>'\"`\\/|.,:;=*+-?!@#$%^&~_\n\t\0“’²٣\u0301\u2028",
    "-->",
    "->",
    "1e999",
    "9" * 30,
    "(" * 300,
]
ODD_VALUES = [
    "null",
    "true",
    "-1",
    "0",
    "1",
    "3",
    "0.5",
    "1e999",
    "NaN",
    "9" * 30,
    '""',
    '"a"',
    "[]",
    "{}",
    "[[]]",
]


def mutated(text, generator):
    if '"format"' in text and generator.random() < 0.8:  # Most other changes would stop at the JSON.
        value = generator.choice(values := list(VALUE.finditer(text)))
        new = generator.choice([generator.choice(ODD_VALUES), generator.choice(values)[0]])
        return (text[: value.start()] + new + text[value.end() :]).encode()
    tokens = TOKEN.findall(text)
    for _ in range(generator.choice([1, 1, 2, 4])):
        start, other = generator.randrange(len(tokens) + 1), generator.randrange(len(tokens) + 1)
        new = [[], [generator.choice(ODD_TOKENS)], tokens[other : other + 1], tokens[other : other + 6]]
        tokens[start : start + generator.choice([0, 1, 1, 5])] = generator.choice(new)
    data = "".join(tokens).encode(generator.choice(["utf-8"] * 9 + ["utf-16"]))
    place = generator.randrange(len(data) + 1)
    return generator.choice([data] * 8 + [data[:place], data[:place] + generator.randbytes(1) + data[place:]])


@pytest.mark.filterwarnings("ignore::subg.support.errors.DataWarning")
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda each: each.name)
def test_a_result_or_a_located_error(write, sample):
    generator = random.Random(SEED + sample.name)
    for _ in range(ROUNDS):
        path = write(sample.name, mutated(sample.text, generator))
        try:
            sample.read(path)
        except subg.SubgError as error:
            # A fault of the whole file has no line, and one of a sentence has no file.
            assert str(path) in str(error) or isinstance(error, subg.LimitError), path.read_bytes()
