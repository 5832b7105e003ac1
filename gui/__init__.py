"""The window. It shows what the engine works out, and calculates nothing itself."""
