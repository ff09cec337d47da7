"""The papers' statistics."""
