"""Seeded generators of the kinds of problem that users bring, a module a family."""
