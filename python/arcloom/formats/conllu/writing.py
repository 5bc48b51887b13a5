"""Sentences to CoNLL-U: as read when no stage has run, and otherwise as valid as the grammar's labels allow."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, zip_longest
from operator import add

from arcloom.formats.base import Writer, has_tree
from arcloom.formats.conllu import plus
from arcloom.formats.conllu.enhanced import Arc, enhanced_graph
from arcloom.formats.conllu.reading import FALLBACK_MARK, TEXT_COMMENT, feats_column
from arcloom.model import FALLBACK, INPUT, Node, Relation, Sentence, Word, features_of, tags_of
from arcloom.model.nodes import NO_READING
from arcloom.system.memo import Memo

#: The key in a sentence's extras for the id to write, in place of its number, if it came with none.
MADE_ID = "conllu.made_id"
_NO_SPACE = "SpaceAfter=No"
_FALLBACK_STAGE = FALLBACK.stage
_NUMBERS = Memo[int, str](str, 1000)
_NO_EXTRAS: Mapping[str, str] = {}
_BLANK_COLUMNS = "\t".join("_" * 7)
_UNFIT_SPACE = re.compile(r"\s{2,}|[\t\n\r]")
#: A text without these has no Markdown between two words.
_MARKUP = re.compile(r"[*_`\[\]<~\\]")
_SENT_ID = re.compile(r"^#\s*sent_id\s*=", re.MULTILINE)
_OWN_COMMENT = re.compile(r"^# relation = .*\n", re.MULTILINE)


class _Conllu(Writer):
    def render(self, sentence: Sentence) -> str:
        extras = sentence.extras or _NO_EXTRAS
        comments = extras.get("conllu.comments")
        if comments is not None and not sentence.stage and all(map(_was_read, sentence.relations)):
            text, is_parsed = _as_read(sentence, comments), False
        else:
            text, is_parsed = _as_parsed(sentence, comments) if sentence.words else "", True
        layout = extras.get(plus.LAYOUT)
        return plus.as_declared(text, sentence, layout, is_parsed=is_parsed) if layout else text


WRITER = _Conllu()


def _was_read(relation: Relation) -> bool:
    return relation.rule in (INPUT, FALLBACK)


def _as_read(sentence: Sentence, comments: str) -> str:
    links = {_ends(link)[1]: link for link in sentence.relations if link.layer == "basic"}
    lines = []
    for word in sentence.words:
        extras = word.extras or _NO_EXTRAS
        link = links.get(word.id)
        head, deprel = (_ends(link)[0], link.label) if link else ("_", "_")
        reading = word.readings[0] if word.readings else NO_READING
        tagging = f"{reading.lemma or '_'}\t{reading.category or '_'}\t{reading.xpos or '_'}"
        feats, deprel = extras.get("conllu.feats", feats_column(reading.tags)), extras.get("conllu.deprel", deprel)
        deps, misc = extras.get("conllu.deps", "_"), extras.get("conllu.misc", "_")
        lines.append(f"{word.id}\t{word.form}\t{tagging}\t{feats}\t{head}\t{deprel}\t{deps}\t{misc}\n")
    miscs = [(token.extras or _NO_EXTRAS).get("conllu.misc", "_") for token in sentence.multiword_tokens]
    return comments + _with_other_lines(sentence, lines, miscs)


def _as_parsed(sentence: Sentence, comments: str | None) -> str:
    words = sentence.words
    text, joined = _spacing(sentence)
    token_miscs = []
    for token in sentence.multiword_tokens:
        token_miscs.append(_MISCS[(token.extras or _NO_EXTRAS).get("conllu.misc", "_"), joined[token.last - 1], False])
        joined[token.first - 1 : token.last] = [False] * (token.last - token.first + 1)
    tree = sentence.tree() if has_tree(sentence) else []
    enhanced, others = _beside_the_tree(sentence, tree)
    arcs = list(map(_arc, tree))
    # The validator wants DEPS in every sentence or in none, and a sentence cannot know what the others have.
    if not (sentence.stage or enhanced or any(word.extras and "conllu.deps" in word.extras for word in words)):
        syntaxes = [f"{head}\t{label}\t_" for head, label in arcs]
    else:
        syntaxes = [f"{head}\t{label}\t{head}:{label}" for head, label in arcs]
        for number, column in _deps(words, tree, arcs, enhanced) if tree else ():
            syntaxes[number - 1] = "{}\t{}\t{}".format(*arcs[number - 1], column)
    lines = []
    for word, link, syntax, is_joined in zip_longest(words, tree, syntaxes or ["_\t_\t_"] * len(words), joined):
        form, extras = word.form, word.extras
        fallback = link is not None and link.rule.stage == _FALLBACK_STAGE
        misc = _NO_SPACE if is_joined else "_"
        if extras or fallback:
            misc = _MISCS[extras.get("conllu.misc", "_") if extras else "_", is_joined, fallback]
        reading = word.readings[0] if word.readings else NO_READING
        assigned = tuple(word.assigned.items()) if word.assigned else ()
        lemma, tagging = reading.lemma, _TAGGINGS[reading.category, reading.xpos, reading.tags, assigned]
        if not (form.isalnum() and lemma.isalnum()):
            form, lemma = _cell(form), _cell(lemma)
        lines.append(f"{_NUMBERS[word.id]}\t{form}\t{lemma}\t{tagging}\t{syntax}\t{misc}\n")
    heading = _comments(sentence, comments, text)
    for other in others:
        heading += _relation_comment(other, sentence)
    return heading + _with_other_lines(sentence, lines, token_miscs)


def _one_line(text: str) -> str:
    return _UNFIT_SPACE.sub(" ", text).strip() or "_"


def _tagging(key: tuple[str, str, tuple[str, ...], tuple[tuple[str, str], ...]]) -> str:
    """The columns from UPOS to FEATS."""
    upos, xpos, tags, assigned = key
    if assigned:
        tags = tags_of({name: value for name, value in {**features_of(tags), **dict(assigned)}.items() if value})
    return f"{_cell(upos)}\t{_cell(xpos)}\t{feats_column(tuple(tag for tag in tags if '=' in tag))}"


_cell = Memo(_one_line, 4096).__getitem__
_TAGGINGS = Memo(_tagging, 8192)


def _misc(key: tuple[str, bool, bool]) -> str:
    given, joined, fallback = key
    wanted = [mark for mark, holds in ((FALLBACK_MARK, fallback), (_NO_SPACE, joined)) if holds]
    kept = [item for item in given.split("|") if item in wanted or item not in ("_", FALLBACK_MARK, _NO_SPACE)]
    return "|".join(kept + [mark for mark in wanted if mark not in kept]) or "_"


_MISCS = Memo(_misc, 4096)


def _spacing(sentence: Sentence) -> tuple[str, list[bool]]:
    """The text on one line, and for each word whether the next token follows with no space."""
    words = sentence.words
    joined = [word.end >= after.start for word, after in pairwise(words)]
    for at, (word, after) in enumerate(pairwise(words)) if _MARKUP.search(sentence.text) else ():
        between = sentence.text[word.end - sentence.start : after.start - sentence.start]
        joined[at] = joined[at] or (between.isprintable() and between != "" and " " not in between)
    # Only CoNLL-U input says that no space follows a sentence; elsewhere the text may merely have ended.
    joined.append(not sentence.space_after and "conllu.comments" in (sentence.extras or _NO_EXTRAS))
    forms = [word.form for word in words]
    gaps = ["" if tight else " " for tight in joined]
    for token in sentence.multiword_tokens:
        inner = token.last - token.first
        forms[token.first - 1 : token.last] = [token.form, *[""] * inner]
        gaps[token.first - 1 : token.last - 1] = [""] * inner
    text = "".join(map(add, forms, gaps)).rstrip(" ")
    if text == sentence.text and text.isprintable() and "  " not in text:
        return text, joined
    text = "".join([(form and _cell(form)) + gap for form, gap in zip(forms, gaps, strict=True)]).rstrip(" ")
    # The user's own text is better where it differs only in its kind of space, such as a no-break one.
    own = _one_line(sentence.text)
    if (words[0].extras or _NO_EXTRAS).keys() & {"apertium.after", "cg.after"}:
        return own, joined  # An analyser may have left quotes between its words.
    return (own if own.split() == text.split() and all(_cell(form) in own for form in forms if form) else text), joined


def _comments(sentence: Sentence, given: str | None, text: str) -> str:
    made_id = (sentence.extras or _NO_EXTRAS).get(MADE_ID) or sentence.number + 1
    if given is None:
        breaks = "# newdoc\n" * sentence.starts_document + "# newpar\n" * sentence.starts_paragraph
        return f"{breaks}# sent_id = {made_id}\n# text = {text}\n"
    comments = _OWN_COMMENT.sub("", given)
    if not _SENT_ID.search(comments):
        comments += f"# sent_id = {made_id}\n"
    stated = TEXT_COMMENT.search(comments)
    if not stated:
        return f"{comments}# text = {text}\n"
    if stated[1] == text or stated[1].rstrip() == stated[1] == sentence.text:
        return comments
    return comments[: stated.start(1)] + text + comments[stated.end(1) :]


def _ends(link: Relation) -> tuple[int, int]:
    """The ids of a link's head and dependent, with 0 for the root's head and for a phrase that has no head word."""
    head, dependent = link.args[0].head, link.args[-1].head
    return (head.id if head and len(link.args) > 1 else 0), (dependent.id if dependent else 0)


def _beside_the_tree(sentence: Sentence, tree: list[Relation]) -> tuple[dict[int, list[Relation]], list[Relation]]:
    """The enhanced links by their dependent, and the relations that no column can hold."""
    enhanced: dict[int, list[Relation]] = {}
    others = []
    in_tree = set(tree)
    for relation in [relation for relation in sentence.relations if relation not in in_tree]:
        heads = [node.head for node in relation.args]
        is_link = len(heads) == (1 if relation.name == "root" else 2) == len(set(heads))
        local = all(head and head.sentence_index == sentence.words[0].sentence_index for head in heads)
        if relation.layer == "enhanced" and is_link and local:
            enhanced.setdefault(_ends(relation)[1], []).append(relation)
        else:
            others.append(relation)
    return enhanced, others


def _arc(link: Relation) -> Arc:
    args, label = link.args, link.label if link.features else link.name
    head = args[0].id if len(args) == 2 and type(args[0]) is Word else _ends(link)[0]
    return head, label if label.isalnum() else _cell(label)


def _deps(
    words: list[Word], tree: list[Relation], arcs: list[Arc], enhanced: dict[int, list[Relation]]
) -> Iterator[tuple[int, str]]:
    """The DEPS column by word id, where it may be more than the basic link. A given graph is only added to."""
    given = {word.id: word.extras["conllu.deps"] for word in words if word.extras and "conllu.deps" in word.extras}
    if given:
        for number in {*given, *enhanced}:
            yield number, _with_given(tree[number - 1], enhanced.get(number, []), given.get(number))
        return
    added = {number: list(map(_arc, links)) for number, links in enhanced.items()}
    for number, own in enhanced_graph(words, arcs, added).items():
        yield number, "|".join([f"{head}:{label}" for head, label in sorted(set(own))])


def _with_given(link: Relation, enhanced: list[Relation], given: str | None) -> str:
    arcs = {f"{_ends(relation)[0]}:{relation.label}" for relation in enhanced}
    basic = f"{_ends(link)[0]}:{link.label}"
    given_arcs = given.split("|") if given else []
    arcs.update(arc for arc in given_arcs if "." in arc.partition(":")[0])
    # The input's graph may leave out a basic link on purpose, and `nmod:of` stands for `nmod`.
    left_out = given_arcs and link.rule == INPUT and basic not in given_arcs
    if not arcs or not (left_out or any(arc.startswith(basic + ":") for arc in arcs)):
        arcs.add(basic)
    return _cell("|".join(sorted(arcs, key=_arc_order)))


def _arc_order(arc: str) -> tuple[list[int], str]:
    head, _, label = arc.partition(":")
    return [int(part) for part in head.split(".") if part.isdecimal()], label


def _relation_comment(relation: Relation, sentence: Sentence) -> str:
    features = f"[{','.join(tags_of(relation.features))}]" if relation.features else ""
    args = ",".join(_reference(node, sentence) for node in relation.args)
    return f"# relation = {_cell(relation.name + features)}({args})\n"


def _reference(node: Node, sentence: Sentence) -> str:
    """`3` is a word, `3-5` a phrase, and `-1:3` a word of the sentence before."""
    words = node.words
    distance = words[0].sentence_index - sentence.words[0].sentence_index
    span = str(node.id) if isinstance(node, Word) else f"{words[0].id}-{words[-1].id}"
    return f"{distance}:{span}" if distance else span


def _with_other_lines(sentence: Sentence, lines: list[str], token_miscs: list[str]) -> str:
    """The words' lines with those of multiword tokens and empty nodes among them, and the closing blank line."""
    for token, misc in zip(sentence.multiword_tokens, token_miscs, strict=True):
        columns = (token.extras or _NO_EXTRAS).get("conllu.columns", _BLANK_COLUMNS)
        line = f"{token.first}-{token.last}\t{_cell(token.form)}\t{columns}\t{misc}\n"
        lines[token.first - 1] = line + lines[token.first - 1]
    if not sentence.extras:
        return "".join(lines) + "\n"
    lines = ["", *lines]
    for line in sentence.extras.get("conllu.empty", "").split("\n")[:-1]:
        after = line.partition(".")[0]
        lines[min(int(after), len(lines) - 1) if after.isdecimal() else -1] += line + "\n"
    return "".join(lines) + "\n"
