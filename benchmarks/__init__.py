"""Measurements on the emulator. docs/internals/performance.md has the method and the figures."""
