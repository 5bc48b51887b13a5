"""Putting a rule's goals in the order in which Prolog should try them.

A rule's goals have no order, but Prolog runs them from left to right, and a bad order tries every pair of words. This
is a database's problem of join ordering, and it gets the usual greedy answer: take next the step that is expected to
give the fewest answers, and check a goal as soon as its variables are bound (Warren 1981, "Efficient processing of
interactive relational database queries expressed in logic").

A set of nodes is a mask: an integer with a bit for each node. Each elementary test has its mask ready, and most facts
about position give one. So all that is known of a variable by the time it is chosen is a few `and`s, and only the
nodes left are tried. `_Search.tests` holds the tests of each variable not yet chosen, `pending` the other goals, and
the `Clause` what has been written and bound.

For `VERB#1 & left(#2[fn:obj], #1) & ~obj(#1,?)`, with 20 nodes in a typical sentence:

    bound    steps, and the answers expected         written
    none     #1: 20 * 0.12 verbs; #2: 20 * 0.04      each(S, N2, 'fn:obj, word', [])
    #2       #1: 2.4 verbs * 0.3 to the left         left_of(S, N2, until(none), Range),
                                                     each(S, N1, 'cat:VERB', [Range])
    #1 #2    only a check is left                    \\+ relation_from(S, obj, [N1, Node])

In "dogs/NOUN chase/VERB cats/NOUN[fn=obj]" N2 is 3, Range is 0b110, the verbs are 0b100, and N1 can only be 2.

The estimates, in masks.py and structures.py, are fixed guesses. A bad one costs time, and never changes the matches.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from arcloom.bridge import atom
from arcloom.notation.node_tests import AllOf, Has, NodeTest
from arcloom.rules import masks
from arcloom.rules.compiling.clause import NO_BARRIER, SENTENCE, Clause, branches, clause_text, enclosed, indented
from arcloom.rules.compiling.definitions import Definitions, can_call
from arcloom.rules.compiling.structures import BETWEEN_SENTENCES, MODES, Mode
from arcloom.rules.compiling.terms import write_term
from arcloom.rules.compiling.values import ValueWriter
from arcloom.rules.logic import (
    LARGEST_RULE,
    Conjunction,
    Disjunction,
    Form,
    Negation,
    Repetition,
    Structure,
    Term,
    Test,
    TooComplexError,
    bound_by,
    conjoin,
    conjuncts,
    is_gap,
    mentioned,
    walk,
)
from arcloom.rules.program import NODE, RELATION, WORD, Program, TableShape

_TYPICAL_NODES = 20
#: Added to the estimate of a step that has nothing to do with what is bound.
_UNRELATED = 4.0
#: With more variables left than this, as in a long pattern, only the steps from those already bound are weighed.
_FEW_VARIABLES = 30


class StuckError(Exception):
    """No goal leads to this variable."""


def _may_be_phrases(goal: Form) -> list[str]:
    if isinstance(goal, Conjunction | Disjunction):
        return [variable for part in goal.parts for variable in _may_be_phrases(part)]
    if isinstance(goal, Structure):
        return list(goal.arguments[:1]) if goal.name == "within" else []
    return list(goal.arguments) if isinstance(goal, Term) or (isinstance(goal, Test) and goal.test == NODE) else []


def settle_ranges(clause: Clause, goals: list[Form]) -> list[Form]:
    """The tests that hold to words each new variable that no pattern or relation gives a wider range."""
    goal = conjoin(goals)
    new = [variable for variable in bound_by(goal) if variable not in clause.settled and not is_gap(variable)]
    clause.settled.update(new)
    wide = _may_be_phrases(goal)
    return [Test(WORD, arguments=(variable,)) for variable in new if variable not in wide]


@dataclass(slots=True)
class Planner:
    """Plans the clauses of one rule."""

    program: Program
    tables: Mapping[str, TableShape]
    #: Starts the names of the rule's further predicates.
    name: str
    #: Whether the rule sees several sentences, and the names of the relations that may span sentences.
    across: bool = False
    spanning: Collection[str] = ()
    #: The clauses of the further predicates.
    helpers: list[str] = field(default_factory=list)
    #: For a term, the Prolog variable to bind to the relation that it finds.
    captures: dict[Form, str] = field(default_factory=dict)
    definitions: Definitions = field(default_factory=Definitions)
    _steps: Iterator[int] = field(default_factory=count)

    @property
    def values(self) -> ValueWriter:
        return ValueWriter(self.tables, self.inner, self.definitions)

    def plan(self, clause: Clause, goal: Form) -> NodeTest | None:
        """Add the goal to the clause. Returns the test that the search starts from, if it starts from one."""
        return _Search(self, clause, conjuncts(goal)).run()

    def inner(self, clause: Clause, goal: Form) -> Clause:
        """Plan a goal that binds nothing outside itself."""
        inner = clause.branch()
        inner.settled |= set(inner.nodes)
        inner.agreed, inner.records = {}, False
        if can_call(clause, goal) and not masks.as_test(goal):
            inner.goals.append(self.call_definition(clause, goal))
        else:
            self.plan(inner, goal)
        return inner

    def call_definition(self, clause: Clause, goal: Form) -> str:
        return self.definitions.call(clause, goal, lambda body: self.inner(body, replace(goal, use=None)).as_test())

    def spans_sentences(self, goal: Form) -> bool:
        if isinstance(goal, Term):
            return any(name in self.spanning for name in goal.names)
        if isinstance(goal, Repetition):
            return goal.over_sentences
        return isinstance(goal, Structure) and goal.name in BETWEEN_SENTENCES

    def step(self) -> None:
        if next(self._steps) > 10 * LARGEST_RULE:
            raise TooComplexError


class _Search:
    """The planning of one conjunction."""

    def __init__(self, planner: Planner, clause: Clause, goals: list[Form]) -> None:
        self.planner, self.clause = planner, clause
        #: The variables that this conjunction and those around it share. Any other is local to a negation or branch.
        self.scope = list(dict.fromkeys([*clause.nodes, *bound_by(conjoin(goals))]))
        self.tests: dict[str, list[NodeTest]] = {}
        self.pending: list[Form] = []
        self.start: NodeTest | None = None
        for goal in [*goals, *settle_ranges(clause, goals)]:
            test = masks.as_test(goal)
            if test and test.arguments[0] in self.scope:
                variable = test.arguments[0]
                if test.test != WORD or variable not in clause.words or variable not in clause.nodes:
                    self.tests.setdefault(variable, []).append(test.test)
            else:
                self.pending.append(goal)
        #: The variables of the scope that each pending goal mentions.
        self.needs = {goal: set(mentioned(goal)).intersection(self.scope) for goal in self.pending}
        clause.words |= {variable for variable, tests in self.tests.items() if WORD in tests}

    def run(self) -> NodeTest | None:
        clause = self.clause
        while True:
            self.planner.step()
            for variable in [variable for variable in self.tests if variable in clause.nodes]:
                self._check_tests(variable)
            # Across sentences even a goal that shares no variable needs a sentence to be about.
            checks = filter(self._is_ready, self.pending) if clause.nodes or not self.planner.across else ()
            if ready := min(checks, key=_check_cost, default=None):
                self._take(ready)
            elif unbound := [variable for variable in self.scope if variable not in clause.nodes]:
                self._advance(unbound)
            elif self.pending:
                self._take(self.pending[0])
            else:
                return self.start

    def _check_tests(self, variable: str) -> None:
        test = AllOf(tuple(self.tests.pop(variable)))
        if any(masks.factors(test)):
            self.clause.goals.append(self.clause.passes(variable, test))

    def _is_ready(self, goal: Form) -> bool:
        return self.needs[goal] <= self.clause.nodes.keys()

    def _advance(self, unbound: list[str]) -> None:
        """Take the most promising step that binds a variable."""
        options: list[tuple[float, Callable[[], None]]] = []
        stuck = StuckError(next((variable for variable in unbound if variable.startswith("#")), unbound[0]))
        begun = [goal for goal in self.pending if not self.clause.nodes.keys().isdisjoint(self.needs[goal])]
        for goal in self.pending if len(unbound) <= _FEW_VARIABLES or not begun else begun:
            if (answers := self._answers(goal)) is not None:
                options.append((answers, partial(self._take, goal)))
        if options and len(unbound) > _FEW_VARIABLES:
            unbound = []
        options += [option for variable in unbound if not is_gap(variable) for option in self._choices(variable)]
        for _, take in sorted(options, key=lambda option: option[0]):
            try:
                return take()
            except StuckError as error:
                stuck = error
        raise stuck

    def _answers(self, goal: Form) -> float | None:
        """How many answers to expect of the goal, if it can bind something now other than through a mask."""
        known = [variable in self.clause.nodes for variable in goal.arguments]
        if isinstance(goal, Term):
            return 0.8 if known[-1] else 1.0 if known[0] else None
        if isinstance(goal, Repetition):
            return 5.0 if any(known) else None
        if isinstance(goal, Structure):
            return min((mode.answers for mode in self._modes(goal) if not mode.gives_mask), default=None)
        if isinstance(goal, Disjunction):
            given = bound_by(goal)
            shared = [variable for variable in mentioned(goal) if variable in self.scope]
            missing = [variable for variable in shared if variable not in self.clause.nodes]
            if missing and all(variable in given for variable in missing):
                answers = max(2.5, sum(self._branch_answers(part, missing) for part in goal.parts))
                return answers if len(missing) < len(shared) else answers + _UNRELATED
        return None

    @staticmethod
    def _branch_answers(branch: Form, missing: list[str]) -> float:
        """A branch that only tests or compares a variable has to try every node that passes its tests."""
        goals = conjuncts(branch)
        tests = [test for goal in goals if (test := masks.as_test(goal))]
        found = [each for goal in goals if not masks.as_test(goal) for each in walk(goal)]
        led_to = {variable for goal in found if isinstance(goal, Term | Structure) for variable in goal.arguments}
        return sum(
            _TYPICAL_NODES * masks.share(AllOf(tuple(test.test for test in tests if test.arguments == (variable,))))
            for variable in missing
            if variable not in led_to
        )

    def _modes(self, goal: Structure) -> list[Mode]:
        """The directions in which the goal can be used now."""
        nodes, words = self.clause.nodes, self.clause.words
        return [
            mode
            for mode in MODES[goal.name]
            if all(goal.arguments[place] in nodes for place in mode.needs)
            and all(goal.arguments[place] in words for place in mode.words)
        ]

    def _choices(self, variable: str) -> Iterator[tuple[float, Callable[[], None]]]:
        """The ways to try each node that the variable can be."""
        clause, across = self.clause, self.planner.across
        relations = [goal for goal in self.pending if isinstance(goal, Term) and goal.arguments[-1] == variable]
        named = [Has(RELATION, goal.names) for goal in relations if goal.names and goal not in self.planner.captures]
        test = AllOf((*self.tests.get(variable, ()), *named))
        answers = _TYPICAL_NODES * masks.share(test)
        sources = [
            (goal, mode)
            for goal in self.pending
            if isinstance(goal, Structure)
            for mode in self._modes(goal)
            if mode.gives_mask and _target(goal, mode) == variable
        ]
        for goal, mode in sources:
            if self.planner.spans_sentences(goal):
                yield answers * mode.answers, partial(self._choose, variable, test, "", [(goal, mode)])
        home, penalty = self._home_of(variable) if across and clause.nodes else (SENTENCE, 0.0)
        if home:
            near = [
                (goal, mode)
                for goal, mode in sources
                if not self.planner.spans_sentences(goal)
                and all(clause.homes[goal.arguments[place]] == home for place in mode.needs)
            ]
            for _, mode in near:
                answers *= mode.answers
            penalty += _UNRELATED if clause.nodes and not near else 0.0
            yield answers + penalty, partial(self._choose, variable, test, home, near)

    def _home_of(self, variable: str) -> tuple[str, float]:
        """The sentence that a goal ties the variable to. Order ties it only if nothing else can."""
        found = "", 0.0
        for goal in self.pending:
            if isinstance(goal, Term | Structure) and variable in goal.arguments:
                homes = [self.clause.homes[other] for other in goal.arguments if other in self.clause.nodes]
                if homes and isinstance(goal, Structure) and goal.name == "before":
                    found = homes[0], 1e6
                elif homes and not self.planner.spans_sentences(goal):
                    return homes[0], 0.0
        return found

    def _choose(self, variable: str, test: NodeTest, home: str, sources: list[tuple[Structure, Mode]]) -> None:
        clause = self.clause
        self.start = self.start if clause.nodes else test
        home = home or clause.fresh(SENTENCE)
        limits = [self._write_mask(goal, mode, home) for goal, mode in sources]
        # A mask of positions holds only words, except that `next` may step off the end.
        implied = WORD if any(goal.name != "next" for goal, _ in sources) else None
        needed = AllOf(tuple(factor for factor in masks.factors(test, keep_named=True) if factor != implied))
        clause.choose(variable, home, needed, limits)
        self.tests.pop(variable, None)
        for goal, _ in sources:
            self.pending.remove(goal)

    def _write_mask(self, goal: Structure, mode: Mode, home: str) -> str:
        """Add the goal that gives a mask of nodes in the sentence `home`."""
        if goal.name == "between":
            ends = tuple(sorted(self.clause.nodes[variable] for variable in goal.arguments[:2]))
            if ends in self.clause.stretches:
                return self.clause.stretches[ends]
        mask, target = self.clause.fresh("Range"), _target_place(goal, mode)
        homes = [home if place == target else self.clause.homes[each] for place, each in enumerate(goal.arguments)]
        self._write(goal, mode, homes, mask)
        return mask

    def _write(self, goal: Structure, mode: Mode, homes: list[str], mask: str = "") -> None:
        clause = self.clause
        clause.program.sees_clauses |= goal.name == "same_clause"
        clause.program.sees_phrases |= goal.name == "within"
        test = clause.test(goal.test) if goal.test else NO_BARRIER
        nodes = [clause.nodes.get(variable, "") for variable in goal.arguments]
        named = {"S": homes[0], "S0": homes[0], "S1": homes[1], "mask": mask, "test": test, "count": goal.count}
        clause.goals.append(mode.template.format(*nodes, **named))

    def _take(self, goal: Form) -> None:
        clause, planner = self.clause, self.planner
        if self._is_plain_check(goal) and can_call(clause, goal):
            clause.goals.append(f"once({planner.call_definition(clause, goal)})")
        elif isinstance(goal, Term):
            write_term(clause, goal, planner.spans_sentences(goal), planner.captures.get(goal, ""))
        elif isinstance(goal, Structure):
            self._take_structure(goal)
        elif isinstance(goal, Repetition):
            self._take_repetition(goal)
        elif isinstance(goal, Disjunction):
            self._take_disjunction(goal)
        elif isinstance(goal, Negation):
            clause.goals.append(f"\\+ {enclosed(planner.inner(clause, *goal.parts).as_test())}")
        else:
            planner.values.check(clause, goal)
        self.pending.remove(goal)

    def _is_plain_check(self, goal: Form) -> bool:
        """Whether the goal binds nothing, and relies on no relation that the match must record."""
        return self._is_ready(goal) and not (self.clause.records and any(isinstance(each, Term) for each in walk(goal)))

    def _take_structure(self, goal: Structure) -> None:
        clause, spans = self.clause, self.planner.spans_sentences(goal)
        known = [variable for variable in goal.arguments if variable in clause.nodes]
        is_check = len(known) == len(goal.arguments)
        if goal.name == "before" and len({clause.homes[variable] for variable in known}) > 1:
            places = ", ".join(f"{clause.homes[variable]}, {clause.nodes[variable]}" for variable in known)
            clause.goals.append(f"comes_before({places})")
            return
        mode = next(mode for mode in self._modes(goal) if is_check or not mode.gives_mask)
        home = clause.homes[goal.arguments[mode.needs[0]]]
        homes = [home] * len(goal.arguments)
        for place, variable in enumerate(goal.arguments):
            if spans and place not in mode.needs:
                homes[place] = SENTENCE if is_gap(variable) else clause.fresh(SENTENCE)
            elif variable in known:
                clause.same_home(home, clause.homes[variable])
            clause.bind(variable, homes[place])
        if mode.gives_mask:
            mask = clause.fresh("Range")
            self._write(goal, mode, homes, mask)
            clause.goals.append(f"in({clause.nodes[_target(goal, mode)]}, {mask})")
        else:
            self._write(goal, mode, homes)
        for place, variable in enumerate(goal.arguments):
            if spans and place not in mode.needs and not is_gap(variable):
                clause.same_home(homes[place], clause.homes[variable])

    def _take_repetition(self, goal: Repetition) -> None:
        clause, planner = self.clause, self.planner
        direction = 1 if goal.arguments[0] in clause.nodes else -1
        (start, end), (step_start, step_end) = goal.arguments[::direction], goal.gaps[::direction]
        step = Clause(planner.program)
        step.bind(step_start, SENTENCE)
        planner.plan(step, goal.body)
        name = atom(f"{planner.name} step {len(planner.helpers) + 1}")
        planner.helpers.append(
            clause_text(f"step({name}, S, {step.nodes[step_start]}, {step.nodes[step_end]})", step.goals)
        )
        home = clause.homes[start]
        if not goal.over_sentences:
            clause.same_home(home, clause.homes.get(end, home))
        clause.goals.append(f"repeated(step({name}), {home}, {clause.nodes[start]}, {clause.bind(end, home)})")

    def _take_disjunction(self, goal: Disjunction) -> None:
        clause = self.clause
        names = {variable: clause.name_for(variable) for variable in bound_by(goal) if variable not in clause.nodes}
        bodies = [clause.branch() for _ in goal.parts]
        for body, part in zip(bodies, goal.parts, strict=True):
            body.agreed |= names
            self.planner.plan(body, part)
        for variable, name in names.items():
            home = bodies[0].homes[variable]
            if any(body.homes[variable] != home for body in bodies):
                home = clause.fresh(SENTENCE)
                for body in bodies:
                    body.goals.append(f"{home} = {body.homes[variable]}")
            clause.nodes[variable], clause.homes[variable] = name, home
        if any(body.used for body in bodies):
            clause.used.append(used := clause.fresh("Used"))
            for body in bodies:
                body.goals.append(f"{used} = [{', '.join(body.used)}]")
        text = branches(*(body.goals if names else body.as_test() for body in bodies))
        clause.goals.append(text if names else f"once(\n    {indented([text])}\n)")


def _target_place(goal: Structure, mode: Mode) -> int:
    return next(place for place in range(len(goal.arguments)) if place not in mode.needs)


def _target(goal: Structure, mode: Mode) -> str:
    return goal.arguments[_target_place(goal, mode)]


def _check_cost(goal: Form) -> int:
    if isinstance(goal, Structure):
        return 3 if goal.name in ("crosses", "leftmost", "rightmost") else 0
    return 1 if isinstance(goal, Term) else 2
