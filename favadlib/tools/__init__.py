"""For your own data: reading files, reports and forms. The teaching code does not need it."""
