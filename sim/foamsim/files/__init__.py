"""Reading what users type and save, and refusing it in one line: quantities, text and TOML."""
