"""Contract checks for the components of plugins. Each raises `AssertionError` with what went wrong.

A check takes a function or class, or the name of an installed component, and then its options as keywords.
"""

from subg.testing.commands import check_command
from subg.testing.learning import check_optimizer, check_regularizer, check_template
from subg.testing.parsing import check_analyzer, check_decoder, check_format, check_ordering, check_tokenizer
from subg.testing.tagging import check_tagger

__all__ = [
    "check_analyzer",
    "check_command",
    "check_decoder",
    "check_format",
    "check_optimizer",
    "check_ordering",
    "check_regularizer",
    "check_tagger",
    "check_template",
    "check_tokenizer",
]
