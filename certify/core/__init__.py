"""The trusted core: every verdict is decided in this folder.

All that it is given, apart from the game, the machine and the claim, is evidence that may be wrong.
It only gathers and compares numbers in arrays. Arithmetic is left to Z3 or done in Python integers.
"""
