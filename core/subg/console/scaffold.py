"""The files of a new plugin package. Each kind starts from a small component that works."""

from __future__ import annotations

from importlib.metadata import version
from string import Template
from typing import NamedTuple

from subg.plugins import HOOKS


class _Example(NamedTuple):
    source: str
    check: str
    """The function of `subg.testing` that tests it."""
    use: str
    sample: tuple[str, str] | None = None
    """The text of a file in its format, and an input for what it makes of that file."""
    arguments: str = ""
    """What else the check is given."""


_EXAMPLES = {
    "features": _Example(
        '''def $function(fragment, *, longest: int = 8):
    """The length of each phrase, with its category."""
    if isinstance(fragment, subg.Phrase):
        yield f"{fragment.category} of {min(fragment.end - fragment.start, longest)}"
''',
        "check_template",
        "Use it with `subg train DATA --grammar GRAMMAR --features rule,$name -o MODEL`.",
    ),
    "ordering": _Example(
        '''def $function(graph: subg.DependencyGraph):
    """The variables with the fewest neighbours first."""
    return sorted(graph.variables, key=lambda variable: len(graph.neighbours[variable]))
''',
        "check_ordering",
        "Use it with `subg parse GRAMMAR SENTENCE --ordering $name`.",
    ),
    "regularizer": _Example(
        '''def $function(weights, properties: subg.PropertyTable, *, variance: float = 1.0):
    """A Gaussian prior that is tighter on rare properties."""
    gradient = weights / (variance * properties.sentences**0.5)
    return subg.Penalty(float(weights @ gradient) / 2, gradient)
''',
        "check_regularizer",
        "Use it with `subg train DATA --regularizer $name -o MODEL`.",
    ),
    "optimizer": _Example(
        '''def $function(objective: subg.Objective, *, iterations: int = 500):
    """Gradient descent, with a step that grows while it helps."""
    weights, rate = objective.start, 1.0
    value, gradient = objective(weights)
    for _ in range(iterations):
        trial = weights - rate * gradient
        new_value, new_gradient = objective(trial)
        if new_value < value:
            weights, value, gradient, rate = trial, new_value, new_gradient, rate * 1.2
        else:
            rate /= 2
    return weights
''',
        "check_optimizer",
        "Use it with `subg train DATA --optimizer $name -o MODEL`.",
    ),
    "tokenizer": _Example(
        '''def $function(sentence: str, *, marks: str = ",.!?"):
    """Split at white space, and make each of some marks a token by itself."""
    return sentence.translate({ord(mark): f" {mark} " for mark in marks}).split()
''',
        "check_tokenizer",
        "Use it with `subg parse GRAMMAR SENTENCE --tokenizer $name`.",
        arguments=', ["Kim, wake up!"]',
    ),
    "tagger": _Example(
        '''def $function(tokens: list[str], *, doubt: float = 0.1):
    """A word with a capital is probably a name, and any other a noun or a verb."""
    name, other = {"NNP": 1 - doubt, "NN": doubt}, {"NN": 0.6, "VBD": 0.4}
    return [name if token.istitle() else other for token in tokens]
''',
        "check_tagger",
        "Use it with `subg parse GRAMMAR SENTENCE --tagger $name`.",
        arguments=', ["Kim slept"]',
    ),
    "analyzer": _Example(
        '''def $function(path):
    """A .$name file, with lines like `geese goose +Noun +Pl`."""
    if path.suffix != ".$name":
        return None
    analyses = {}
    for word, *morphemes in filter(None, map(str.split, subg.read_text(path).splitlines())):
        analyses.setdefault(word, []).append(morphemes)
    return lambda token: analyses.get(token, [])
''',
        "check_analyzer",
        "Name a `.$name` file under ANALYZE in a grammar's MORPHOLOGY section.",
        ("geese goose +Noun +Pl", "geese"),
    ),
    "format": _Example(
        '''def $function(source: subg.GrammarSource):
    """A .$name file, with rules like `S = NP VP` and entries like `Kim : NP`."""
    builder = subg.GrammarBuilder(source)
    for number, line in enumerate(source.text.splitlines(), 1):
        match line.split():
            case [category, "=", *daughters]:
                builder.rule(category, daughters, line=number)
            case [word, ":", category]:
                builder.word(word, category, line=number)
            case [_, *_]:
                raise source.error("this is neither a rule nor an entry", number)
    return builder.build()
''',
        "check_format",
        "Use it with `subg parse FILE.$name SENTENCE`.",
        (r"S = NP VP\nKim : NP\nsleeps : VP\n", "Kim sleeps"),
    ),
    "decoder": _Example(
        '''def $function(forest: subg.Forest, count: int, *, samples: int = 100):
    """The flattest trees among the best parses."""
    parses = [parse for _, parse in zip(range(samples), forest)]
    return sorted(parses, key=lambda parse: parse.tree.height())[:count]
''',
        "check_decoder",
        "Use it with `subg parse GRAMMAR SENTENCE --decoder $name`.",
    ),
    "command": _Example(
        '''def $function(grammar: subg.Grammar, *sentences: str, least: int = 2):
    """List the sentences that are ambiguous."""
    for sentence in sentences:
        if (count := grammar.parse(sentence).count()) >= least:
            yield {"sentence": sentence, "count": count}
''',
        "check_command",
        "Use it with `subg $name GRAMMAR SENTENCE...`.",
        arguments=', "toy", "Kim saw the dog on the hill"',
    ),
}

_PROJECT = """[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "subg-$name"
version = "0.1.0"
description = "The $name plugin for subg"
readme = "README.md"
requires-python = ">=3.11"
dependencies = ["subg>=$version"]

[project.optional-dependencies]
test = ["pytest"]

[project.entry-points.subg]
$name = "$module"

[tool.hatch.build.targets.wheel]
only-include = ["$module.py"]

[tool.pytest.ini_options]
pythonpath = ["."]
"""

_README = """# subg-$name

A plugin for subg. Install and test it from this folder:

```sh
pip install -e '.[test]'
pytest
subg plugins
```

"""

_MODULE = '''"""The $name plugin for subg."""

import subg


{source}

@subg.hookimpl
def $hook(register: subg.Register) -> None:
    register("$name", $function)
'''

_TEST = """import subg
import subg.testing

import $module


def test_it_keeps_the_contract({fixtures}):
{setup}    component = subg.Plugins($module).find("$kind", "$name")
    subg.testing.{check}(component.value{arguments})
"""


def package_files(name: str, kind: str) -> dict[str, str]:
    """The text of each file, by its path in the package's folder."""
    example, stem = _EXAMPLES[kind], name.replace("-", "_")
    names = {
        "name": name,
        "kind": kind,
        "hook": HOOKS[kind],
        "module": f"subg_{stem}",
        # The ending keeps a name such as `lambda` or `sorted` from meaning something else to Python.
        "function": f"{stem}_{example.check.removeprefix('check_')}",
        "version": version("subg"),
    }
    parts = {"check": example.check, "fixtures": "", "setup": "", "arguments": example.arguments}
    if example.sample:
        text, given = example.sample
        setup = f'    path = tmp_path / "sample.$name"\n    path.write_text("{text}")\n'
        parts |= {"fixtures": "tmp_path", "setup": setup, "arguments": f', path, ["{given}"]'}
    files = {
        "pyproject.toml": _PROJECT,
        "README.md": f"{_README}{example.use}\n",
        f"subg_{stem}.py": _MODULE.format(source=example.source),
        f"tests/test_{stem}.py": _TEST.format_map(parts),
    }
    return {path: Template(text).substitute(names) for path, text in files.items()}
