"""The lessons as web pages: served live by Voilà, or exported."""
