"""Readers of the strategies that Storm, PRISM and dtControl export."""
