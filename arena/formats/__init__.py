"""One module a file format. `detect` tells them apart by content."""
