"""The catalogues: what they must hold, their checks, and the lessons that are built from them."""
