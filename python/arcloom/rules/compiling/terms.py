"""Writing the Prolog that looks up a relation."""

from __future__ import annotations

from arcloom.bridge import atom, term
from arcloom.notation.node_tests import AllOf, Has, NodeTest, Not
from arcloom.rules.compiling.clause import Clause
from arcloom.rules.logic import Term


def write_term(clause: Clause, goal: Term, spans_sentences: bool, relation: str = "") -> None:
    """Look the term up from its last argument if that is bound, and else from its first.

    `relation` names a Prolog variable to bind to the whole relation.
    """
    is_incoming = goal.arguments[-1] in clause.nodes
    known = goal.arguments[-1 if is_incoming else 0]
    home, options, checks = clause.homes[known], [], []
    names = atom(goal.names[0]) if len(goal.names) == 1 else term(goal.names) if goal.names else "_"
    if goal.view != "plain" or not clause.program.has_tree:
        options.append("not_enhanced" if goal.view == "plain" else goal.view)
    if goal.features:
        options.append(f"features({(features := clause.fresh('Features'))})")
        checks.append(feature_test(clause, goal.features, features))
    if clause.records:
        clause.used.append(clause.fresh("Id"))
        options.append(f"id({clause.used[-1]})")
    if relation:
        options.append(f"as({relation})")
    references = {}
    if spans_sentences:
        for each in dict.fromkeys(goal.arguments):
            references[each] = clause.reference(each) if each in clause.nodes else clause.fresh("To")
        options.append(f"across({clause.nodes[known]})")
    else:
        for variable in goal.arguments:
            clause.same_home(home, clause.homes.get(variable, home))
    arguments = ", ".join(references.get(each) or clause.bind(each, home) for each in goal.arguments)
    more = f", [{', '.join(options)}]" if options else ""
    clause.goals += [f"relation_{'to' if is_incoming else 'from'}({home}, {names}, [{arguments}]{more})", *checks]
    for variable, reference in references.items():
        if variable not in clause.nodes:
            clause.follow(variable, reference)


def feature_test(clause: Clause, test: NodeTest, features: str) -> str:
    if isinstance(test, Has):
        if len(test.values) <= 1:
            return f"memberchk({atom(test.attribute)} = {atom(*test.values) if test.values else '_'}, {features})"
        value = clause.fresh("Value")
        return f"(memberchk({atom(test.attribute)} = {value}, {features}), memberchk({value}, {term(test.values)}))"
    if isinstance(test, Not):
        return f"\\+ {feature_test(clause, test.test, features)}"
    parts = (feature_test(clause, part, features) for part in test.tests)
    return f"({', '.join(parts)})" if isinstance(test, AllOf) else f"(({' ; '.join(parts)}) -> true)"
