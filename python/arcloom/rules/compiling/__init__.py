"""Second phase: from logic to Prolog clauses."""
