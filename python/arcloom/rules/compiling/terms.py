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
    side, known = (
        ("incoming", goal.arguments[-1]) if goal.arguments[-1] in clause.nodes else ("outgoing", goal.arguments[0])
    )
    home, identity = clause.homes[known], clause.fresh("Id")
    checks = []
    name = atom(goal.names[0]) if len(goal.names) == 1 else clause.fresh("Name") if goal.names else "_"
    if len(goal.names) > 1:
        checks.append(f"( ( {' ; '.join(f'{name} == {atom(each)}' for each in goal.names)} ) -> true )")
    features = clause.fresh("Features") if goal.features else "_"
    if goal.features:
        checks.append(feature_test(clause, goal.features, features))
    view, role = ("plain", "tree") if goal.view == "tree" else (goal.view, "_")
    if view == "plain" and not clause.program.has_tree:
        view = clause.fresh("View")
        checks.append(f"{view} \\== enhanced")
    if spans_sentences:
        variables = dict.fromkeys(goal.arguments)
        references = {
            each: clause.reference(each) if each in clause.nodes else clause.fresh("To") for each in variables
        }
        arguments, extra = "_", f", [{', '.join(references[each] for each in goal.arguments)}]"
    else:
        for variable in goal.arguments:
            clause.same_home(home, clause.homes.get(variable, home))
        references = {}
        arguments, extra = f"[{', '.join(clause.bind(each, home) for each in goal.arguments)}]", ""
    record = f"relation({identity}, {name}, {features}, {arguments}, {view}, {role})"
    if relation:
        clause.goals.append(f"{relation} = {record}")
    start = f"spanning({home}, {side}" if spans_sentences else f"{side}({home}"
    clause.goals += [f"{start}, {clause.nodes[known]}, {relation or record}{extra})", *checks]
    for variable, reference in references.items():
        if variable not in clause.nodes:
            clause.follow(variable, reference)
    clause.used.append(identity)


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
