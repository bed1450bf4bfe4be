"""Reference models, plant, scenarios and engines. Its modules are private: use the `foamctl` command."""

__all__: list[str] = []
