"""Third phase: the machines that run a program over sentences."""
