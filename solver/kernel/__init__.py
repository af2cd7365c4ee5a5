"""The compiled engine: sets of credits as packed lists or staircase tables."""
