"""The built-in plugins. They use the public API and entry points, as any other plugin would."""
