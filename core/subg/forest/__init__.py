"""Packed forests: fragments, variables, conditions and no-goods. Nothing here knows of grammars."""
