"""Reading what users type and save: quantities, text and TOML."""
