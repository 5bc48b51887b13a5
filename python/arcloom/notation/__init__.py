"""What the three rule languages share: statements, declarations and tests on nodes."""
