"""Tools for grammar developers: explanations, checks, generation and discriminants."""
