"""Searches for evidence. A bug here can cost an answer, but the core keeps the bug from causing a wrong one."""
