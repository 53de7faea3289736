"""A slow, plain parser for TDL grammars, which shares nothing with subg but the reader of TDL's syntax.

`unifier` has the types and structures, `reader` the files, and `parser` the words and the chart.
`random_grammars` draws grammars, `comparison` holds subg against the oracle, and `sweep` does so for many seeds.
"""
