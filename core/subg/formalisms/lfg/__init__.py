"""Lexical-functional descriptions, and the solver that turns them into f-structures."""
