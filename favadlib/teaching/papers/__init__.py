"""The papers' inputs, their printed values against computed ones, and their figures redrawn."""
