"""DELPH-IN grammars: from a `config.tdl` and the TDL files that it names to a compiled grammar."""
