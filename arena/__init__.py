"""Games, strategies and plays as data, and the files that hold them."""
