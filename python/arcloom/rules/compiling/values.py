"""Writing the Prolog for comparisons, table lookups and arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from arcloom.bridge import atom, term
from arcloom.rules.compiling.clause import Clause, enclosed, if_then_else, indented, variable_name
from arcloom.rules.compiling.definitions import VALUE, Definitions, can_call
from arcloom.rules.logic import (
    Arithmetic,
    Attribute,
    Comparison,
    Constant,
    Count,
    Form,
    Handle,
    Lookup,
    Predicate,
    Truth,
)
from arcloom.rules.masks import as_test
from arcloom.rules.program import ALL_FEATURES, TableShape, table_predicate

_NUMERIC = {"=": "=:=", "<=": "=<", ">=": ">=", "<": "<", ">": ">"}
_STRENGTHS = {"+": 1, "-": 1, "*": 2, "/": 2}
_LONGEST_SUM = 90


def _strength(value: Form) -> int:
    """How tightly the value's outermost operator binds."""
    return _STRENGTHS.get(value.operator, 3) if isinstance(value, Arithmetic) and len(value.parts) == 2 else 3


def _operands(value: Form, operators: str) -> Iterator[tuple[str, Form]]:
    """The parts of a chain such as `a - b + c`, each with the operator before it."""
    if isinstance(value, Arithmetic) and value.operator in operators and len(value.parts) == 2:
        first, last = value.parts
        yield from [(operators[0], first)] if first.use else _operands(first, operators)
        yield value.operator, last
    else:
        yield operators[0], value


def _as_conditional(addend: Form) -> tuple[list[Form], Form] | None:
    """The conditions and the number, if the term is a product of conditions and at most one plain number."""
    factors = [addend] if addend.use else [factor for _, factor in _operands(addend, "*")]
    conditions = [factor.parts[0] for factor in factors if isinstance(factor, Truth)]
    number, *others = [factor for factor in factors if not isinstance(factor, Truth)] or [Constant(1)]
    is_negated = isinstance(number, Arithmetic) and number.operator == "-" and len(number.parts) == 1
    is_plain = isinstance(number.parts[0] if is_negated else number, Constant)
    return (conditions, number) if conditions and is_plain and not others else None


@dataclass(slots=True)
class ValueWriter:
    """Each method adds the goals that compute a value to the clause, and returns the Prolog that stands for it."""

    tables: Mapping[str, TableShape]
    plan_inner: Callable[[Clause, Form], Clause]
    definitions: Definitions

    def check(self, clause: Clause, goal: Form) -> None:
        """Add a `Comparison` or a `Holds`."""
        inner = clause.branch()
        if not isinstance(goal, Comparison):
            inner.goals.append(self._call(inner, goal.parts[0], None))
        elif any(map(self._is_text, goal.parts)):
            left, right = (self._text(inner, part) for part in goal.parts)
            inner.goals.append(f"agrees({left}, {right})" if goal.operator == "agrees" else f"{left} == {right}")
        else:
            left, right = (self.number(inner, part) for part in goal.parts)
            inner.goals.append(f"{left} {_NUMERIC[goal.operator]} {right}")
        may_repeat = any(isinstance(part, Lookup | Predicate) for part in goal.parts)
        clause.goals += [f"once({enclosed(inner.goals)})"] if may_repeat else inner.goals

    def _is_text(self, value: Form) -> bool:
        if isinstance(value, Lookup):
            return not self.tables[value.table].numeric
        return isinstance(value, Attribute) or (isinstance(value, Constant) and isinstance(value.value, str))

    def _text(self, clause: Clause, value: Form) -> str:
        if isinstance(value, Constant):
            return term(value.value)
        name = clause.fresh(variable_name(value.name, "Text") if isinstance(value, Attribute) else "Text")
        if isinstance(value, Attribute):
            (variable,) = value.arguments
            clause.program.column(value.name)
            node = f"{clause.homes[variable]}, {clause.nodes[variable]}"
            clause.goals.append(f"attribute({node}, {atom(value.name)}, {name})")
        else:
            clause.goals.append(self._call(clause, value, name))
        return name

    def _argument(self, clause: Clause, value: Form) -> str:
        if isinstance(value, Handle):
            (variable,), handle = value.arguments, clause.fresh("Handle")
            for name in ("form", "lemma", "cat", ALL_FEATURES):
                clause.program.column(name)
            clause.goals.append(f"handle({clause.homes[variable]}, {clause.nodes[variable]}, {handle})")
            return handle
        return self._text(clause, value) if self._is_text(value) else clause.named("Number", self.number(clause, value))

    def _call(self, clause: Clause, value: Form, answer: str | None) -> str:
        """The goal for a table or a predicate. Unlike the other methods, this leaves it to the caller to add."""
        arguments = [self._argument(clause, part) for part in value.parts]
        if isinstance(value, Lookup):
            if value.table not in clause.program.tables:
                clause.program.tables.append(value.table)
            if self.tables[value.table].keys < 0:
                return "fail"
            arguments += [answer or "_"] if len(arguments) == self.tables[value.table].keys else []
            return f"{table_predicate(value.table)}({', '.join(arguments)})"
        assert isinstance(value, Predicate) and value.source
        arguments += [answer] if answer else []
        clause.program.predicates.setdefault((value.name, len(arguments)), value.source.place)
        return f"own({atom(value.name)}({', '.join(arguments)}))"

    def number(self, clause: Clause, value: Form) -> str:
        if isinstance(value, Constant):
            return term(value.value)
        if value.use and can_call(clause, value):
            name = clause.fresh(variable_name(value.use.name, "Number"))
            clause.goals.append(self.definitions.call(clause, value, lambda body: self._defined(body, value), name))
            return name
        if isinstance(value, Lookup):
            return self._either(clause, (value, Constant(0)))
        if isinstance(value, Arithmetic):
            terms = list(_operands(value, "+-"))
            is_conditional = len(terms) > 1 and any(_as_conditional(addend) for _, addend in terms)
            return self._sum(clause, terms) if is_conditional else self._arithmetic(clause, value)
        if isinstance(value, Truth):
            return self._truth(clause, value)
        if isinstance(value, Count):
            return self._count(clause, value.arguments[0], value.parts[0])
        name = clause.fresh("Number")
        clause.goals.append(if_then_else([self._call(clause, value, name)], f"must_be(number, {name})"))
        return name

    def _defined(self, body: Clause, value: Form) -> list[str]:
        arithmetic = self.number(body, replace(value, use=None))
        return [*body.goals, f"{VALUE} is {arithmetic}"]

    def _truth(self, clause: Clause, value: Truth) -> str:
        (goal,) = value.parts
        text = goal.use.name if goal.use else value.source.text if value.source else ""
        name = clause.fresh(variable_name(text, "Holds"))
        clause.goals.append(f"holds({name}, {enclosed(self._condition(clause, goal))})")
        return name

    def _condition(self, clause: Clause, goal: Form) -> list[str]:
        if (test := as_test(goal)) and test.arguments[0] in clause.nodes:
            return [clause.passes(test.arguments[0], test.test)]
        return self.plan_inner(clause, goal).as_test()

    def _sum(self, clause: Clause, terms: list[tuple[str, Form]]) -> str:
        """Most terms of a score are a number times conditions that fail. These are then not worked out or added."""
        total = ""
        for sign, addend in terms:
            if conditional := _as_conditional(addend):
                conditions, factor = conditional
                before = clause.named("Sum", total) if total else "0"
                goals = [goal for condition in conditions for goal in self._condition(clause, condition)]
                total = clause.fresh("Sum")
                clause.goals.append(
                    f"sum_if({total}, {before} {sign} {self.number(clause, factor)}, {enclosed(goals)})"
                )
            else:
                text = self.number(clause, addend)
                text = text if text.isidentifier() or _strength(addend) > 1 else f"({text})"
                total = f"{total} {sign} {text}" if total else text
        return total

    def _count(self, clause: Clause, variable: str, goal: Form) -> str:
        inner, name = self.plan_inner(clause, goal), clause.fresh("Count")
        choice = inner.final_choice()
        is_only_choice = inner.nodes.keys() - clause.nodes.keys() == {variable}
        if choice and is_only_choice and inner.homes[variable] in clause.homes.values():
            clause.goals.append(if_then_else(inner.goals[:-1], f"count({choice.nodes}, {name})", f"{name} = 0"))
        else:
            counted, found = inner.reference(variable), clause.fresh("Found")
            clause.goals += [f"distinct({counted}, {enclosed(inner.goals)}, {found})", f"length({found}, {name})"]
        return name

    def _either(self, clause: Clause, values: tuple[Form, ...]) -> str:
        name, text = clause.fresh(variable_name(getattr(values[0], "table", ""), "Entry")), ""
        for value in values[:-1]:
            inner = clause.branch()
            inner.goals.append(self._call(inner, value, name))
            text += f"{indented(inner.goals)}\n->  true\n;   "
        last = clause.branch()
        last.goals.append(f"{name} is {self.number(last, values[-1])}")
        clause.goals.append(f"(   {text}{indented(last.goals)}\n)")
        return name

    def _arithmetic(self, clause: Clause, value: Arithmetic) -> str:
        match value.operator:
            case "either":
                return self._either(clause, value.parts)
            case "position":
                return clause.head_word(*value.arguments)
            case "distance":
                return self.distance(clause, *value.arguments)
            case "sentences":
                indexes = [clause.fresh("Index") for _ in value.arguments]
                for variable, index in zip(value.arguments, indexes, strict=True):
                    clause.goals.append(f"sentence_index({clause.homes[variable]}, {index})")
                return f"abs({indexes[0]} - {indexes[1]})"
        operands = [self.number(clause, part) for part in value.parts]
        if value.operator in ("/", "log"):
            operands[-1] = clause.named("Operand", operands[-1])
            clause.goals.append(f"{operands[-1]} =\\= 0" if value.operator == "/" else f"{operands[-1]} > 0")
        if value.operator.isalpha() or len(operands) == 1:
            return f"{value.operator}({', '.join(operands)})"
        strength = _STRENGTHS[value.operator]
        left, right = (
            text if text.isidentifier() or _strength(part) >= needed else f"({text})"
            for part, text, needed in zip(value.parts, operands, (strength, strength + 1), strict=True)
        )
        is_long = strength == 1 and len(left.rpartition("\n")[2] + right) > _LONGEST_SUM
        return left + ("\n    " if is_long else " ") + f"{value.operator} {right}"

    @staticmethod
    def distance(clause: Clause, *variables: str) -> str:
        positions = [clause.head_word(variable) for variable in variables]
        if len({clause.homes[variable] for variable in variables}) > 1:
            for index, variable in enumerate(variables):
                word, positions[index] = positions[index], clause.fresh("Position")
                clause.goals.append(f"position_in_view({clause.homes[variable]}, {word}, {positions[index]})")
        return f"abs({positions[0]} - {positions[1]})"
