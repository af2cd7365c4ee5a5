"""Finds strategies. Nothing here is trusted: every answer goes through the certifier."""
