"""The live panel, and what feeds it."""
