"""The shapes of a logger's export."""
