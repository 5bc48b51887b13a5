"""First phase: from the text of a rule to logic."""
