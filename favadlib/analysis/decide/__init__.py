"""From results and findings to a verdict. The rules are ours."""
