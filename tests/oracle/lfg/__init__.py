"""A slow, plain LFG solver: list the trees, try every choice, unify in one structure, and test the result.

`notation` holds a grammar as plain data, and `reader` makes one from text. `trees`, `paths`, `structure`,
`choices`, `tasks`, `solver`, `checks` and `results` find its parses, and know nothing of subg. `comparison`
holds subg against them, on grammars made of `constructions` and `families`.
"""
