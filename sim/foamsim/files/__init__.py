"""Reading what users type and save: quantities, text, TOML and CSV."""
