"""The serial link of docs/link.md. Nothing that it does while the unit flows allocates."""
