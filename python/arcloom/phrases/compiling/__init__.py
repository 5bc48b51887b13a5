"""Second phase: from expressions to a program."""
