"""From statements to a program: reading, translating, and the clauses that run the rules in order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from arcloom.bridge import atom
from arcloom.errors import Report
from arcloom.grammar import Limits
from arcloom.notation.declarations import Declarations
from arcloom.notation.node_tests import AllOf, AnyOf, Has, NodeTest
from arcloom.notation.statements import Statement
from arcloom.rules import masks
from arcloom.rules.compiling.clause import Clause, clause_text
from arcloom.rules.compiling.planner import Planner
from arcloom.rules.compiling.reach import Reach
from arcloom.rules.compiling.terms import feature_test
from arcloom.rules.compiling.translation import Translation
from arcloom.rules.logic import LogicalRule, Term, bound_by, conjuncts
from arcloom.rules.program import RELATION, Program, TableShape
from arcloom.rules.reading.statements import Block, read_rules, reporting
from arcloom.rules.reading.vocabulary import Vocabulary

#: A rule is passed over for the lack of at most so many tests, each passed by less than this share of nodes.
_MOST_NEEDS, _RARE = 4, 0.15


def compile_rules(
    statements: Sequence[Statement],
    declarations: Declarations,
    tables: Mapping[str, TableShape],
    limits: Limits,
    report: Report,
) -> Program:
    """The program is of no use if errors were reported."""
    blocks, vocabulary = read_rules(statements, declarations, tables, limits.nesting, report)
    return Compilation.start(blocks, vocabulary).finish(limits)


@dataclass(slots=True)
class Compilation:
    program: Program
    blocks: Sequence[Block]
    translations: dict[LogicalRule, Translation]

    @classmethod
    def start(cls, blocks: Sequence[Block], vocabulary: Vocabulary) -> Compilation:
        """Write every rule's matches. Until `finish`, further clauses may still add masks."""
        reach = Reach.of(blocks, vocabulary.tree)
        program = Program(has_tree=bool(vocabulary.tree), once=vocabulary.once, reach=reach.total)
        translations = {}
        seen = Counter[str]()
        for rule in (rule for block in blocks for rule in block.rules):
            seen[rule.rule.name] += 1  # Unnamed rules can share a line.
            name = rule.rule.name + "+" * (seen[rule.rule.name] - 1)
            planner = Planner(program, vocabulary.tables, name, rule in reach.across, reach.across.get(rule, ()))
            program.sees_phrases |= rule.statement.text.startswith("|")
            translations[rule] = Translation(rule, atom(name), planner, vocabulary)
            with reporting(rule.statement, vocabulary.report):
                translations[rule].write_matches()
        return cls(program, blocks, translations)

    def finish(self, limits: Limits) -> Program:
        program = self.program
        for rule, translation in self.translations.items():
            with reporting(rule.statement, translation.vocabulary.report):
                translation.write_results()
            program.rules.append(rule.rule)
            program.groups.append(translation.text)
            program.uses.append(translation.planner.definitions.used)
        program.driver = _Driver(program, limits).text(
            [(block.repeated, [self.translations[rule] for rule in block.rules]) for block in self.blocks]
        )
        program.facts = "".join(_facts(program))
        return program


def _facts(program: Program) -> Iterator[str]:
    """What expansion.pl must know of the grammar."""
    yield from (f"test({atom(text)}, {meaning}).\n" for text, meaning in program.tests.items())
    yield from (f"column({atom(name)}, {number}).\n" for name, number in program.columns.items())
    for test, slot in program.masks.items():
        if test.attribute == RELATION:
            yield f"relation_slot({atom(test.values[0])}, {slot}).\n"
    settings = (pair for action in program.actions if action.kind == "set" for pair in action.features.items())
    for name, value in dict.fromkeys(settings):
        tests = {slot: test.accepts(value) for test, slot in program.masks.items() if test.attribute == name}
        passed, failed = ([slot for slot, passes in tests.items() if passes == wanted] for wanted in (True, False))
        yield f"setting({atom(name)} = {atom(value)}, {passed}, {failed}).\n"
    yield from (f"limited({atom(name)}).\n" for once in program.once for name in once.names)


class _Driver:
    """Writes the facts that runtime.pl describes."""

    def __init__(self, program: Program, limits: Limits) -> None:
        self.program, self.limits = program, limits
        self.passes: list[str] = []

    def text(self, blocks: list[tuple[bool, list[Translation]]]) -> str:
        steps = [step for repeated, rules in blocks for step in self._steps(repeated, rules)]
        origins = [f"first_action({rule.key}, {rule.first_action}).\n" for _, rules in blocks for rule in rules]
        empty = ",".join("0" * len(self.program.masks))
        start = f"start(masks({empty}), {str(self.program.has_tree).lower()}).\n"
        return "".join([start, f"steps([{', '.join(steps)}]).\n", *self.passes, *origins, *self._groups()])

    def _groups(self) -> Iterator[str]:
        yield "once_group(_, _, _) :- fail.\n" * (not self.program.once)
        for number, (names, test, _) in enumerate(self.program.once):
            goals = [feature_test(Clause(self.program), test, "Features")] if test else []
            yield from (clause_text(f"once_group({atom(name)}, Features, {number})", goals) for name in names)

    def _steps(self, repeated: bool, rules: list[Translation]) -> list[str]:
        if repeated and not any(rule.planner.across for rule in rules):
            inner = self._pass(self._firings(rules))
            outer = self._pass([f"until_stable(pass({inner}), {self.limits.repeats}, S)"])
            return [f"local({outer}, [repeat([{self._listed(rules)}])])"]
        steps = []
        for across, group in groupby(rules, lambda rule: rule.planner.across):
            run = list(group)
            if across:
                steps += [f"across({rule.key})" for rule in run]
            else:
                steps.append(f"local({self._pass(self._firings(run))}, [{self._listed(run)}])")
        return [f"repeat([{', '.join(steps)}])"] if repeated else steps

    @staticmethod
    def _listed(rules: list[Translation]) -> str:
        return ", ".join(f"rule({rule.key})" for rule in rules)

    def _pass(self, goals: list[str]) -> int:
        self.passes.append(clause_text(f"pass({len(self.passes) + 1}, S)", goals))
        return len(self.passes)

    def _firings(self, rules: list[Translation]) -> list[str]:
        """Fire each rule, unless a glance at the masks shows that the sentence lacks something that it needs."""
        clause, goals = Clause(self.program), []
        for rule in rules:
            needs = [f"some(S, {clause.test(test)}, [])" for test in self._needs(rule)]
            goals.append(f"( {', '.join(needs)} -> fire({rule.key}, S) ; true )" if needs else f"fire({rule.key}, S)")
        return goals

    def _needs(self, rule: Translation) -> list[NodeTest]:
        """Tests that some node must pass: the rarest elementary ones, and then all that the search starts from."""
        body = rule.rule.bodies[0]
        goals, scope = conjuncts(body), bound_by(body)
        tests = [test.test for test in map(masks.as_test, goals) if test and test.arguments[0] in scope]
        tests += [Has(RELATION, goal.names) for goal in goals if isinstance(goal, Term) and goal.names]
        triggers = [leaves for test in tests if (leaves := masks.trigger(test))]
        kept = [AnyOf(tuple(leaves)) for leaves in triggers if all(leaf in self.program.masks for leaf in leaves)]
        rarest = sorted((test for test in dict.fromkeys(kept) if masks.share(test) < _RARE), key=masks.share)
        return [*rarest[:_MOST_NEEDS], *([AllOf((rule.start,))] if rule.start else [])]
