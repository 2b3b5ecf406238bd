"""What a valve would do in a logged zone, how large it must be, and what it is worth."""
