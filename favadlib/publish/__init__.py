"""The course outside a notebook: the live pages, the export and the launcher."""
