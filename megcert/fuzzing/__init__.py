"""Differential testing of megcert itself, and of anyone else's solver."""
