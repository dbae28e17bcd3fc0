"""Proofs that use the whole group."""
