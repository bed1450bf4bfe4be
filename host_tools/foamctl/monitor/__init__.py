"""The dashboard, and what feeds it."""
