"""Plug-ins, one folder a problem family. They use only the public API of the core."""
