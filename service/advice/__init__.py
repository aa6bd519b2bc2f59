"""Answers beyond a status: how good the methods are, where, when, and what would cure it."""
