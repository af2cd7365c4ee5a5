"""Searches for evidence. A bug here can cost an answer, but the core keeps it from giving a wrong one."""
