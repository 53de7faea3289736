"""Trees and feature structures, as parses have them."""
