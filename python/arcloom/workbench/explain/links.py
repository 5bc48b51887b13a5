"""Why a parse has what it has, and why it lacks what it lacks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

from arcloom.errors import ArcloomError, did_you_mean
from arcloom.model import FALLBACK, INPUT, Node, Relation, Sentence, Word, features_of
from arcloom.pipeline import Parser, stages_of
from arcloom.workbench.examples.expectations import (
    Choice,
    PhraseName,
    RelationName,
    WordName,
    spell_relation,
    spell_words,
)
from arcloom.workbench.examples.reading import read_question
from arcloom.workbench.explain.choices import explain_choice, explain_giving_way
from arcloom.workbench.explain.history import History
from arcloom.workbench.explain.misreadings import explain_misreading
from arcloom.workbench.explain.scores import explain_score
from arcloom.workbench.wording import as_text, cite, indented

#: A question that could mean more things than this must pick among its repeated words.
_MOST_MEANINGS = 4
#: How many words are shown on either side of those asked about.
_CONTEXT = 4


def why(relation: Relation) -> str:
    """The relation's rule, the nodes that it matched and the relations that it relied on, all the way down.

    Only a parse made with `trace=True` records more than the rule.
    """
    return as_text(_derivation(relation))


def why_not(parser: Parser, sentences: Sequence[Sentence], question: str) -> str:
    """For a relation or phrase that parsed sentences lack, what stopped each rule that could have made it."""
    return answer(History(parser, sentences), question)


def answer(history: History, question: str) -> str:
    """Why, if the parse has what the question names, and otherwise why not."""
    lines: list[str] = []
    for named in read_question(question, stages_of(history.parser).grammar):
        if isinstance(named, Choice):
            lines += explain_choice(history, named)
        elif isinstance(named, PhraseName):
            made = [f"{phrase}  by {cite(phrase.rule or INPUT)}" for phrase in named.find(history.final)]
            lines += made or _missing_phrase(history, named)
        else:
            made = [line for relation in named.find(history.final) for line in _made(history, relation)]
            lines += made or _missing_relation(history, named)
    return as_text(lines)


def overview(history: History) -> str:
    """Each sentence with the constraints that gave way in it, and each relation with its rule."""
    blocks = []
    for number, sentence in enumerate(history.final.sentences):
        if sentence.words:
            fallbacks = [link for link in sentence.tree() if link.rule == FALLBACK] if sentence.relations else []
            links = [f"{spell_relation(link)}  by {cite(link.rule)}" for link in sentence.relations + fallbacks]
            blocks.append(as_text([spell_words(sentence.words), *indented(explain_giving_way(history, number), links)]))
    return "\n\n".join(blocks)


def prolog_of(parser: Parser, name: str) -> str:
    stage = stages_of(parser)["rules"]
    names = [rule.name for rule in stage.rules] if stage else []
    if not stage or name not in names:
        raise ArcloomError(f"no dependency rule is called '{name}'; {did_you_mean(name, names)}".rstrip("; "))
    return str(stage.prolog(name)).rstrip("\n")


def _derivation(relation: Relation) -> Iterator[str]:
    explained: set[Relation] = set()
    pending = [(relation, "")]
    while pending:
        relation, margin = pending.pop()
        is_new = relation not in explained
        yield f"{margin}{spell_relation(relation)}  {f'by {cite(relation.rule)}' if is_new else 'as above'}"
        explained.add(relation)
        if is_new and relation.support:
            if relation.support.nodes:
                yield f"{margin}  matched {_bindings(relation.support.nodes)}"
            pending += [(earlier, margin + "  ") for earlier in reversed(relation.support.relations)]


def _made(history: History, relation: Relation) -> Iterator[str]:
    """The derivation, and the scores of the rule that chose these words, which a later one may have relabelled."""
    yield from _derivation(relation)
    chosen: Relation | None = relation
    while chosen:
        if table := list(explain_score(history, chosen.rule, chosen.args)):
            yield from indented([f"{cite(chosen.rule)} ranked its matches:"], indented(table))
            return
        relied_on = chosen.support.relations if chosen.support else ()
        chosen = next((earlier for earlier in relied_on if earlier.args == relation.args), None)


def _bindings(nodes: Iterable[tuple[str, Node]]) -> str:
    return ", ".join(f"{name} = {spell_words([node]) if isinstance(node, Word) else node}" for name, node in nodes)


def _words_around(sentence: Sentence, nodes: Iterable[Node]) -> str:
    ids = [word.id for node in nodes for word in node.words if word in sentence.words]
    start, end = max(0, min(ids) - 1 - _CONTEXT), max(ids) + _CONTEXT
    return f"  words: {'… ' * (start > 0)}{spell_words(sentence.words[start:end])}{' …' * (end < len(sentence.words))}"


def _meanings(history: History, text: str, names: Sequence[WordName | PhraseName | None]) -> list[tuple[Node, ...]]:
    """The nodes that the names could stand for: in one sentence where they can be, and no node twice."""
    final = history.final
    if any(name in (None, WordName()) for name in names):
        raise ArcloomError(f"nothing matches {text}; to ask why not, put words in place of the wildcards")
    choices: list[Sequence[Node]] = [name.find(final) for name in names if name]
    for name, nodes in zip(names, choices, strict=True):
        if not nodes and isinstance(name, PhraseName):
            raise ArcloomError(f"there is no phrase {name.text}; ask about that first")
    by_sentence = (
        [[node for node in nodes if node.words[0] in words] for nodes in choices]
        for words in (set(sentence.words) for sentence in final.sentences)
    )
    for groups in by_sentence, [choices]:
        meanings = (nodes for group in groups for nodes in product(*group) if len(set(nodes)) == len(nodes))
        if found := list(islice(meanings, _MOST_MEANINGS + 1)):
            if len(found) > _MOST_MEANINGS:
                raise ArcloomError(f"{text} could mean many things; pick among repeated words, as in the#2")
            return found
    return [tuple(nodes[0] for nodes in choices)]


def _missing_phrase(history: History, named: PhraseName) -> Iterator[str]:
    stage = stages_of(history.parser)["phrases"]
    rules = stage.rules_building(named.category) if stage else []
    ends = named.words if len(named.words) == 1 else (named.words[0], named.words[-1])
    meanings = [(nodes[0].words[0], nodes[-1].words[0]) for nodes in _meanings(history, named.text, ends)]
    for first, last in [(first, last) for first, last in meanings if first.id <= last.id] or meanings:
        sentence = history.final.sentence_of(first)
        yield f"{named.text} was not built" + (f" over words {first.id} to {last.id}" if len(meanings) > 1 else "")
        yield _words_around(sentence, (first, last))
        if last not in sentence.words:
            yield "  its words are in different sentences"
            continue
        before = history.sentence_after("constraints", first)
        stops = [f"{cite(rule)}: {stage.why_not(before, rule, first.id, last.id).reason}" for rule in rules if stage]
        yield from indented(stops or ["no rule builds such a phrase"])


def _missing_relation(history: History, named: RelationName) -> Iterator[str]:
    if named.name is None:
        raise ArcloomError(f"nothing matches {named.text}; to ask why not, name the relation")
    meanings = _meanings(history, named.text, named.args)
    for args in meanings:
        places = " and ".join(str(node.words[0].id) for node in args)
        yield f"{named.text} was not made" + (f" for words {places}" if len(meanings) > 1 else "")
        yield _words_around(history.final.sentence_of(args[-1].words[0]), args)
        for link in history.final.relations:
            is_of_its_kind = named.is_enhanced or link.layer != "enhanced"
            if link.args == args or (link.args[-1:] == args[-1:] and is_of_its_kind):
                yield f"  instead: {spell_relation(link)}  by {cite(link.rule)}"
        reasons = [*_cascade_obstacles(history, named, args), *_rule_obstacles(history, named, args)]
        yield from indented(reasons or ["no rule makes such a relation"])


def _cascade_obstacles(history: History, named: RelationName, args: tuple[Node, ...]) -> Iterator[str]:
    stage = stages_of(history.parser)["phrases"]
    words = [node for node in args if isinstance(node, Word)]
    if not stage or named.is_enhanced or not len(args) == len(words) == 2:
        return
    before = history.sentence_after("constraints", words[0])
    if before.root or before.relations or words[1] not in history.final.sentence_of(words[0]).words:
        return
    ends = tuple(history.node_after("phrases", word) for word in words)
    made = {link.rule: link for link in named.find(history.after("phrases")) if link.args == ends}
    for rule in stage.rules_linking(":".join([named.name or "", *(named.features or ())])):
        if rule in made and (later := stages_of(history.parser)["rules"]):
            remover = later.removals(history.after("phrases").sentences)[made[rule]]
            yield f"{cite(rule)}: it made the link, but {cite(remover)} removed it"
        else:
            stop = stage.why_not(before, rule, words[0].id, words[1].id)
            yield f"{cite(rule)}: {stop.reason}" + (", without this link" if stop.matched else "")


def _rule_obstacles(history: History, named: RelationName, args: tuple[Node, ...]) -> Iterator[str]:
    if not (stage := stages_of(history.parser)["rules"]):
        return
    before = list(history.after("phrases").sentences)
    nodes = tuple(history.node_after("phrases", node) for node in args)
    obstacles = stage.why_not(before, named.name or "", dict(features_of(named.features or ())), nodes)
    for obstacle in obstacles:
        place, rule = obstacle.place, obstacle.rule
        is_elsewhere = place and (place.file, place.line) != (rule.file, rule.line)
        yield f"{cite(rule)}: {obstacle.reason}" + (f", at {place.file}:{place.line}" if place and is_elsewhere else "")
        if obstacle.nodes:
            yield f"  with {_bindings(obstacle.nodes)}"
        if obstacle.kind == "rival":
            yield from indented(explain_score(history, rule, args))
    yield from explain_misreading(history, obstacles, args)
