"""Translating logical rules into Prolog: for each rule, clauses that find its matches and one that applies a match."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from arcloom.bridge import atom
from arcloom.model import Layer
from arcloom.notation.node_tests import NodeTest
from arcloom.rules.compiling.clause import SENTENCE, Clause, clause_text, enclosed
from arcloom.rules.compiling.planner import Planner, StuckError
from arcloom.rules.logic import Form, LogicalRule, Result, Structure, Term, Test, bound_by, conjoin
from arcloom.rules.program import UNATTACHED, Action
from arcloom.rules.reading.scope import MisreadError
from arcloom.rules.reading.vocabulary import Vocabulary

_FREEING = ("delete", "keep", "rename", "reattach")


def features_text(features: Sequence[tuple[str, str]]) -> str:
    return f"[{', '.join(f'{atom(name)} = {atom(value)}' for name, value in sorted(features))}]"


def _outside_definitions(form: Form) -> Iterator[Form]:
    if not form.use:
        yield form
        for part in form.parts:
            yield from _outside_definitions(part)


def tree_shape(result: Result, vocabulary: Vocabulary) -> str:
    if not vocabulary.tree:
        return "none"
    return "projective" if vocabulary.projective and not result.may_cross else "crossing"


@dataclass(slots=True)
class Translation:
    """One rule on its way to Prolog. All rules' matches are written first: results need to know every mask."""

    rule: LogicalRule
    #: The rule's name as a Prolog atom, unique in the grammar.
    key: str
    planner: Planner
    vocabulary: Vocabulary
    #: A test that some node must pass for the rule to match.
    start: NodeTest | None = None
    first_action: int = 0
    _clauses: list[str] = field(default_factory=list)

    @property
    def variables(self) -> list[str]:
        """The variables that a match records. Their order settles ties between matches."""
        used = [*(variable for result in self.rule.results for variable in result.arguments), *self.rule.per]
        return list(dict.fromkeys([*used, *(name for name in bound_by(self.rule.bodies[0]) if name.startswith("#"))]))

    @property
    def text(self) -> str:
        rule, statement = self.rule.rule, self.rule.statement
        source = (" " * (statement.column - 1) + statement.text + " ;").splitlines()
        margin = min(len(line) - len(line.lstrip()) for line in source if line.strip())
        header = [
            f"{rule.name} ({rule.file}:{rule.line})",
            *(f"    {line[margin:]}" for line in source if line.strip()),
        ]
        comment = "".join(f"% {line.rstrip()}\n" for text in header for line in text.replace("\0", " ").splitlines())
        return comment + "".join([*self._clauses, *self.planner.helpers])

    @property
    def links(self) -> list[Result]:
        """The results that the tree is sure to refuse if it would before the rule: no other result can free a word."""
        results = self.rule.results
        return [] if any(result.kind in _FREEING for result in results) else [r for r in results if r.kind == "link"]

    @property
    def unattached(self) -> list[Form]:
        return [Test(UNATTACHED, arguments=result.arguments[-1:]) for result in self.links]

    def write_matches(self) -> None:
        for body in self.rule.bodies:
            clause = Clause(self.planner.program, records=True)
            try:
                self.start = self.planner.plan(clause, conjoin([body, *self.unattached]))
                if self.rule.score:
                    self._prepare_score(clause, self.rule.score, self.links)
                rank = self._rank(clause)
            except StuckError as error:
                raise self._untied(error) from None
            nodes = ", ".join(
                map(clause.reference if self.planner.across else clause.nodes.__getitem__, self.variables)
            )
            clause.goals.append(f"ranked({rank}, [{nodes}], [{', '.join(clause.used)}], Match)")
            self._clauses.append(clause_text(f"match({self.key}, S, Match)", clause.goals))

    def _prepare_score(self, clause: Clause, score: Form, links: list[Result]) -> None:
        """Scores cost more than all else. Give none to a link that is refused already, and share what parts can."""
        for result in links:
            if len({clause.homes[variable] for variable in result.arguments}) == 1:
                ends = ", ".join(["0", *map(clause.head_word, result.arguments)][-2:])
                home, shape = clause.homes[result.arguments[0]], tree_shape(result, self.vocabulary)
                clause.goals.append(f"tree_allows({home}, {shape}, {ends})")
        for form in _outside_definitions(score):
            if (
                isinstance(form, Structure)
                and form.name == "between"
                and set(form.arguments[:2]) <= clause.nodes.keys()
            ):
                first, second = pair = tuple(sorted(clause.nodes[variable] for variable in form.arguments[:2]))
                if pair not in clause.stretches:
                    clause.stretches[pair] = clause.fresh("Between")
                    clause.goals.append(f"words_between({first}, {second}, {clause.stretches[pair]})")

    def _untied(self, error: StuckError) -> MisreadError:
        which = error.args[0] if error.args[0].startswith("#") else "one of the nodes"
        message = f"this rule sees several sentences, and nothing says which of them {which} is in"
        return MisreadError(self.rule.statement.place(), message, "relate it to another node, as 'within' does")

    def _rank(self, clause: Clause) -> str:
        """The score and the distance by which matches are sorted."""
        values, cost, distance = self.planner.values, "unscored", "distance(0)"
        if self.rule.score:
            cost = f"score({clause.named('Score', values.number(clause, self.rule.score))})"
        competing = [r for r in self.rule.results if self.rule.per or r.kind in ("link", "reattach", "choose")]
        if ends := next((result.arguments for result in competing if len(result.arguments) > 1), None):
            distance = f"distance({clause.named('Distance', values.distance(clause, ends[0], ends[-1]))})"
        return f"{cost}, {distance}"

    def write_results(self) -> None:
        program, variables = self.planner.program, self.variables
        clause = Clause(program)
        if self.planner.across:
            given = {variable: clause.fresh("Reference") for variable in variables}
            for variable, reference in given.items():
                clause.follow(variable, reference)
        else:
            given = {variable: clause.bind(variable, SENTENCE) for variable in variables}
        if self.rule.per:
            clause.goals.append(f"first_for([{', '.join(given[variable] for variable in self.rule.per)}], Taken)")
        self.first_action = len(program.actions) + 1
        for result in self.rule.results:
            features = dict(result.features)
            program.actions.append(
                Action(result.kind, self.rule.rule, result.name, features, self._layer(result), tuple(variables))
            )
            try:
                clause.goals.append(self._result(clause, result, f"action({len(program.actions)})", given))
            except StuckError as error:
                raise self._untied(error) from None
        head = f"apply({self.key}, S, [{', '.join(given.values())}], Why, {'Taken' if self.rule.per else '_'})"
        self._clauses.append(clause_text(head, clause.goals))

    def _layer(self, result: Result) -> Layer:
        if result.enhanced:
            return "enhanced"
        tree = self.vocabulary.tree
        return "extra" if tree and result.name and result.name not in tree else "basic"

    def _result(self, clause: Clause, result: Result, action: str, given: dict[str, str]) -> str:
        if result.kind == "set":
            ((name, value),), (variable,) = result.features, result.arguments
            clause.program.column(name)
            return f"set({clause.homes[variable]}, {action}, {clause.nodes[variable]}, {atom(name)} = {atom(value)})"
        label = f"label({atom(result.name)}, {features_text(result.features)})" if result.name else "same"
        if result.target:
            return self._edit(clause, result, result.target, action, label)
        owner, arguments = SENTENCE, f"[{', '.join(given[variable] for variable in result.arguments)}]"
        if self.planner.across:
            references, owner, arguments = arguments, clause.fresh("Owner"), clause.fresh("Arguments")
            clause.goals.append(f"owner_of(S, {references}, {owner}, {arguments})")
        view = "enhanced" if result.enhanced else "plain"
        manner = view if result.kind == "add" else tree_shape(result, self.vocabulary)
        return f"{result.kind}({owner}, {action}, {label}, {manner}, {arguments}, Why)"

    def _edit(self, clause: Clause, result: Result, target: Term, action: str, label: str) -> str:
        relation, goals = self._find(clause, target)
        if result.kind == "choose":
            clause.goals.append(f"once({enclosed(goals)})")
            return f"choose(S, {action}, {tree_shape(result, self.vocabulary)}, {relation}, Why)"
        if result.kind == "keep":
            clause.goals.append(f"once({enclosed(goals)})")
            shared = (each if each in self.rule.per else f"_{place}" for place, each in enumerate(target.arguments))
            kept, (relation, goals) = relation, self._find(clause, replace(target, arguments=tuple(shared)))
            goals.append(f"{relation} \\== {kept}")
        distinct = clause.fresh("Relations")
        clause.goals.append(f"distinct({relation}, {enclosed(goals)}, {distinct})")
        if result.kind == "rename":
            role = "tree" if result.name in self.vocabulary.tree else "loose"
            return f"rename_relations({distinct}, S, {action}, {label}, {role}, Why)"
        if result.kind == "refine":
            return f"refine_relations({distinct}, S, {action}, {features_text(result.features)}, Why)"
        return f"delete_relations({distinct}, S, {action})"

    def _find(self, clause: Clause, target: Form) -> tuple[str, list[str]]:
        relation = self.planner.captures[target] = clause.fresh("Relation")
        return relation, self.planner.inner(clause, target).goals
