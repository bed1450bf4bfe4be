"""Everything that runs on the board. Its modules are private: the serial link is the public interface."""

__version__ = "0.1.0"
__all__ = []
