"""Explanations and checks for a TDL grammar. A parse that succeeds imports none of this."""
