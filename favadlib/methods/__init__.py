"""The equations of the three papers, each once, on numbers and arrays."""
