"""Proves or refutes strategies with Z3. It shares no algorithm with the solver."""
