"""A table of rules as one plain function in C or Python. Nothing here is trusted: the text is read back."""
