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
from arcloom.notation.statements import Statement
from arcloom.rules import masks
from arcloom.rules.compiling.clause import Clause, clause_text
from arcloom.rules.compiling.planner import Planner
from arcloom.rules.compiling.reach import Reach
from arcloom.rules.compiling.terms import feature_test
from arcloom.rules.compiling.translation import Translation
from arcloom.rules.logic import LogicalRule
from arcloom.rules.program import UNATTACHED, Program, TableShape
from arcloom.rules.reading.statements import Block, read_rules, reporting
from arcloom.rules.reading.vocabulary import Vocabulary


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
        program.driver = _Driver(program, limits).text(
            [(block.repeated, [self.translations[rule] for rule in block.rules]) for block in self.blocks]
        )
        return program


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
        """Fire each rule, unless a glance at the masks shows that it has no node to start from."""
        goals = ["arg(1, S, Masks)"]
        for number, rule in enumerate(rules):
            fire = f"fire({rule.key}, S)"
            tests = masks.trigger(rule.start) if rule.start else None
            if not rule.start or not tests:
                goals.append(fire)
                continue
            names = [f"M{number}_{place}" for place in range(len(tests))]
            fetches = [
                f"arg({self.program.slot(test)}, Masks, {name})" for test, name in zip(tests, names, strict=True)
            ]
            if UNATTACHED in masks.factors(rule.start):
                union, free = " \\/ ".join(names), f"arg({self.program.slot(UNATTACHED)}, Masks, U{number})"
                fire = f"{free}, ( ({union}) /\\ U{number} =:= 0 -> true ; {fire} )"
            goals += [*fetches, f"( {', '.join(f'{name} == 0' for name in names)} -> true ; {fire} )"]
        return goals
