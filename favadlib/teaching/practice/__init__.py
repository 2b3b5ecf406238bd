"""A simulated zone whose truth is known. It shares no hydraulics with the zone test, so that it can judge that test."""
