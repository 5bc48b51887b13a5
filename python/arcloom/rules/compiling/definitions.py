"""A grammar's definitions as Prolog clauses of their own, so that a rule's clause reads as the rule does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from arcloom.bridge import atom
from arcloom.rules.compiling.clause import SENTENCE, Clause, clause_text
from arcloom.rules.logic import Form

#: The Prolog variable to which a definition of a number binds it.
VALUE = "Value"


def can_call(clause: Clause, form: Form) -> bool:
    """Whether the form is a definition whose arguments are different nodes, all known and in one sentence."""
    variables = list(form.use.arguments.values()) if form.use else []
    is_known = all(variable in clause.nodes for variable in variables) and len(set(variables)) == len(variables)
    return is_known and len({clause.homes[variable] for variable in variables}) == 1


@dataclass(slots=True)
class Definitions:
    #: The names in Prolog of those that one rule uses.
    used: list[str] = field(default_factory=list)

    def call(self, clause: Clause, form: Form, write: Callable[[Clause], list[str]], value: str = "") -> str:
        """The goal that calls the definition, whose body `write` gives. `value` is the variable for a number."""
        assert form.use
        body, variables = Clause(clause.program), list(form.use.arguments.values())
        parameters = [body.fresh(VALUE)] if value else []
        for parameter, variable in form.use.arguments.items():
            body.nodes[variable], body.homes[variable] = body.name_for(parameter), SENTENCE
        body.settled, body.words = set(variables), clause.words.intersection(variables)
        parameters = [SENTENCE, *body.nodes.values(), *parameters]
        place, goals = len(self.used), write(body)
        # The best plan can differ between uses, as between words and phrases. Each plan then has a clause.
        name, number = form.use.name, 1
        while True:
            text = clause_text(f"defined({atom(name)}({', '.join(parameters)}))", goals)
            if clause.program.definitions.setdefault(name, text) == text:
                break
            number += 1
            name = f"{form.use.name} {number}"
        self.used.insert(place, name)
        arguments = [clause.homes[variables[0]], *(clause.nodes[variable] for variable in variables)]
        return f"defined({atom(name)}({', '.join([*arguments, value] if value else arguments)}))"
