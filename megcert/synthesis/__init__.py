"""Runs the solver and the certifier together. Nothing leaves this package uncertified."""
