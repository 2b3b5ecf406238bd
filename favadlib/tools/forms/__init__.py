"""The forms of lessons 12, 13 and 16."""
