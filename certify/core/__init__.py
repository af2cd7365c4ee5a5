"""The trusted core: every verdict is decided in this folder.

Everything that the core is given, apart from the game, the strategy and the claim, is evidence that may be wrong. The
core only gathers and compares numbers in arrays. Arithmetic is left to Z3 or done in Python integers.
"""
