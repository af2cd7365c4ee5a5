"""Searches for the invariant of a controller that reads levels, or for a play that it loses."""
