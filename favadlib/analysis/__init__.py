"""The equations applied. Numbers go in; numbers, findings and verdicts come out."""
