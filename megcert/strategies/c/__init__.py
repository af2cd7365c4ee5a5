"""A C function as a controller. It is read without a compiler, and followed exactly for all levels at once."""
