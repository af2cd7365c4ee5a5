"""Strategies that other tools export: each lists states by their values, with what to do there."""
