"""The `foamctl` command. Its flags, JSON keys and exit codes are public; these modules are private."""

__all__: list[str] = []
