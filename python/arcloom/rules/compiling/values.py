"""Writing the Prolog for comparisons, table lookups and arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from arcloom.bridge import atom, term
from arcloom.rules.compiling.clause import Clause, if_then_else, indented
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


class ValueWriter:
    """Each method adds the goals that compute a value to the clause, and returns the Prolog that stands for it."""

    def __init__(self, tables: Mapping[str, TableShape], plan_inner: Callable[[Clause, Form], Clause]) -> None:
        self.tables, self.plan_inner = tables, plan_inner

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
        clause.goals += [if_then_else(inner.goals, "true")] if may_repeat else inner.goals

    def _is_text(self, value: Form) -> bool:
        if isinstance(value, Lookup):
            return not self.tables[value.table].numeric
        return isinstance(value, Attribute) or (isinstance(value, Constant) and isinstance(value.value, str))

    def _text(self, clause: Clause, value: Form) -> str:
        if isinstance(value, Constant):
            return term(value.value)
        name = clause.fresh("Value")
        if isinstance(value, Attribute):
            (variable,) = value.arguments
            column = clause.program.column(value.name)
            goal = f"/* {variable}.{value.name} */ " if value.name.isidentifier() else ""
            clause.goals.append(goal + f"value({clause.homes[variable]}, {column}, {clause.nodes[variable]}, {name})")
        else:
            clause.goals.append(self._call(clause, value, name))
        return name

    def _argument(self, clause: Clause, value: Form) -> str:
        if isinstance(value, Handle):
            (variable,), handle = value.arguments, clause.fresh("Handle")
            columns = ", ".join(str(clause.program.column(name)) for name in ("form", "lemma", "cat", ALL_FEATURES))
            home, node = clause.homes[variable], clause.nodes[variable]
            clause.goals.append(f"node_handle({home}, columns({columns}), {node}, {handle})")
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
        if isinstance(value, Lookup):
            return self._either(clause, (value, Constant(0)))
        if isinstance(value, Arithmetic):
            return self._arithmetic(clause, value)
        if isinstance(value, Truth):
            return self._truth(clause, *value.parts)
        if isinstance(value, Count):
            return self._count(clause, value.arguments[0], value.parts[0])
        name = clause.fresh("Number")
        clause.goals.append(if_then_else([self._call(clause, value, name)], f"must_be(number, {name})"))
        return name

    def _truth(self, clause: Clause, goal: Form) -> str:
        if (test := as_test(goal)) and (variable := test.arguments[0]) in clause.nodes:
            return f"getbit({clause.mask(test.test, clause.homes[variable])}, {clause.nodes[variable]})"
        name = clause.fresh("Holds")
        clause.goals.append(if_then_else(self.plan_inner(clause, goal).as_test(), f"{name} = 1", f"{name} = 0"))
        return name

    def _count(self, clause: Clause, variable: str, goal: Form) -> str:
        inner, name = self.plan_inner(clause, goal), clause.fresh("Count")
        choice = inner.final_choice()
        is_only_choice = inner.nodes.keys() - clause.nodes.keys() == {variable}
        if choice and is_only_choice and inner.homes[variable] in clause.homes.values():
            clause.goals.append(if_then_else(inner.goals[:-1], f"{name} is popcount({choice[0]})", f"{name} = 0"))
        else:
            counted, found, distinct = inner.reference(variable), clause.fresh("All"), clause.fresh("Distinct")
            search = f"findall({counted}, (\n    {indented(inner.goals)}\n), {found})"
            clause.goals += [search, f"sort({found}, {distinct})", f"length({distinct}, {name})"]
        return name

    def _either(self, clause: Clause, values: tuple[Form, ...]) -> str:
        name, text = clause.fresh("Entry"), ""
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
        return f"({operands[0]} {value.operator} {operands[1]})"

    @staticmethod
    def distance(clause: Clause, *variables: str) -> str:
        positions = [clause.head_word(variable) for variable in variables]
        if len({clause.homes[variable] for variable in variables}) > 1:
            for index, variable in enumerate(variables):
                word, positions[index] = positions[index], clause.fresh("Position")
                clause.goals.append(f"position_in_view({clause.homes[variable]}, {word}, {positions[index]})")
        return f"abs({positions[0]} - {positions[1]})"
