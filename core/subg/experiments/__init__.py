"""The experiments of the papers, on any treebank and grammar."""
