"""CoNLL-U to sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from arcloom.formats.base import ErrorHandler, Malformed, blocks, build_each, in_sequence
from arcloom.formats.conllu import plus
from arcloom.model import FALLBACK, INPUT, MultiwordToken, Reading, Relation, Sentence, Word, split_label
from arcloom.system.memo import Memo

FALLBACK_MARK = "Fallback=Yes"
TEXT_COMMENT = re.compile(r"^#[ \t]*text[ \t]*=[ \t]*(.*)", re.MULTILINE)

_BREAK_COMMENT = re.compile(r"^#[ \t]*new(doc|par)\b", re.MULTILINE)
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE = re.compile(r"([0-9]{1,9})\.[0-9]+")
_ENHANCED_ARC = re.compile(r"([0-9]{1,9})(\.[0-9]+)?:(.+)")
_SPACES = {"s": " ", "t": "\t", "r": "\r", "n": "\n"}

#: A word's line: its place among the sentence's lines, and its columns.
_Row = tuple[int, list[str]]


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    names: tuple[str, ...] = plus.STANDARD

    def build(block: list[str]) -> Sentence:
        nonlocal names
        names = plus.declared_columns(block, names)
        if names == plus.STANDARD:
            return _sentence(block)
        block, others = plus.as_standard(block, names)
        sentence = _sentence(block)
        plus.keep_others(sentence, names, others)
        return sentence

    return in_sequence(build_each(_with_their_comments(blocks(lines, source)), build, source, on_error))


def _with_their_comments(found: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """Join comments to the sentence that a stray blank line parts them from. Empty strings keep the line count."""
    first, held = 0, list[str]()
    for line, block in found:
        if held:
            line, block = first, [*held, *[""] * (line - first - len(held)), *block]
        if block[-1][0] == "#" and len(block) < 1000 and all(text[:1] in "#" for text in block):
            first, held = line, block
        else:
            held = []
            yield line, block
    if held:
        yield first, held


def _sentence(lines: list[str]) -> Sentence:
    sentence = Sentence()
    words = sentence.words
    comments, empty_nodes = "", ""
    rows: list[_Row] = []
    count = 0
    for place, line in enumerate(lines):
        columns = line[:-1].split("\t")
        if len(columns) != 10 or " " in line or not all(columns) or line[0] == "#":
            if line.lstrip()[:1] in "#":
                if line and (words or sentence.multiword_tokens):
                    raise Malformed("a comment stands among the words; is a blank line missing before it?", place)
                comments += line.lstrip()
                continue
            columns = _untidy_columns(line, place)
        if columns[0] == str(count + 1):
            count += 1
            _, form, lemma, upos, xpos, feats, _, _, deps, misc = columns
            reading, as_written = _READINGS[lemma, upos, xpos, feats]
            word = Word(count, form, 0, 0, [reading] if reading else [])
            if deps != "_":
                word.extras = {"conllu.deps": deps} if misc == "_" else {"conllu.deps": deps, "conllu.misc": misc}
            elif misc != "_":
                word.extras = {"conllu.misc": misc}
            if not as_written:
                _keep(word, "conllu.feats", feats)
            words.append(word)
            rows.append((place, columns))
        elif (node := _EMPTY_NODE.fullmatch(columns[0])) and int(node[1]) == count:
            empty_nodes += "\t".join(columns) + "\n"
        else:
            sentence.multiword_tokens.append(_multiword_token(sentence, columns, place))
    if sentence.multiword_tokens and (last := sentence.multiword_tokens[-1]).last > count:
        raise Malformed(f"the token {last.first}-{last.last} goes past the last word, {count}", len(lines) - 1)
    sentence.extras = {"conllu.comments": comments} | ({"conllu.empty": empty_nodes} if empty_nodes else {})
    breaks = _BREAK_COMMENT.findall(comments)
    sentence.starts_document, sentence.starts_paragraph = "doc" in breaks, "par" in breaks
    _link(sentence, rows)
    _lay_out(sentence, rows, comments)
    return sentence


def _untidy_columns(line: str, place: int) -> list[str]:
    """Columns that are padded or parted by spaces. Wide gaps are tried first, because a form may hold a space."""
    line = line.strip(" \t\n")
    by_tabs = [column.strip(" ") for column in line.split("\t")]
    if len(by_tabs) == 10:
        if "" in by_tabs:
            raise Malformed(f"column {by_tabs.index('') + 1} is empty; write _ for no value", place)
        return by_tabs
    # With many tabs a column is missing, and a form's space must not make up for it.
    for gap in (r"[ \t]{2,}|\t", r"[ \t]+") if len(by_tabs) < 9 or "\t\t" in line else (r"[ \t]{2,}|\t",):
        if len(columns := re.split(gap, line)) == 10:
            return columns
    if len(by_tabs) == 9 and len(columns := line.split()) == 10 and not any(" " in cell for cell in by_tabs[1:3]):
        return columns
    found = len(by_tabs) if len(by_tabs) > 1 else len(line.split())
    advice = "; with spaces for tabs, a form cannot hold a space" if len(by_tabs) == 1 and found > 10 else ""
    raise Malformed(f"expected 10 columns, found {found}{advice}", place)


def _reading(columns: tuple[str, str, str, str]) -> tuple[Reading | None, bool]:
    """The reading, and whether writing it gives FEATS back."""
    lemma, upos, xpos, feats = columns
    if lemma == upos == xpos == feats == "_":
        return None, True
    tags, as_written = _TAGS[feats]
    lemma, upos, xpos = ("" if column == "_" else column for column in (lemma, upos, xpos))
    return Reading(lemma=lemma, category=upos, tags=tags, xpos=xpos), as_written


def _tags(feats: str) -> tuple[tuple[str, ...], bool]:
    tags = () if feats == "_" else tuple(filter(None, feats.split("|")))
    return tags, feats_column(tags) == feats


def _feats_column(tags: tuple[str, ...]) -> str:
    """The tags that have values, sorted as Universal Dependencies asks."""
    values: dict[str, set[str]] = {}
    for name, _, value in (tag.partition("=") for tag in tags):
        if name and value and not re.search(r"[\s|]", name + value):
            values.setdefault(name, set()).update(value.split(","))
    features = (f"{name}={','.join(sorted(sorted(some), key=str.lower))}" for name, some in values.items())
    return "|".join(sorted(features, key=str.lower)) or "_"


def _keep(word: Word, key: str, value: str) -> None:
    word.extras = {**(word.extras or {}), key: value}


def _multiword_token(sentence: Sentence, columns: list[str], place: int) -> MultiwordToken:
    expected = len(sentence.words) + 1
    span = _RANGE.fullmatch(columns[0])
    if not span or int(span[1]) != expected:
        advice = "; is a blank line missing before it?" if columns[0] == "1" else ""
        raise Malformed(f"expected the ID {expected}, not {columns[0][:20]!r}{advice}", place)
    if int(span[2]) < expected or (sentence.multiword_tokens and sentence.multiword_tokens[-1].last >= expected):
        raise Malformed(f"the range {columns[0]} runs backwards or overlaps the one before", place)
    extras = {"conllu.misc": columns[9]} if columns[9] != "_" else {}
    if set(columns[2:9]) != {"_"}:
        extras["conllu.columns"] = "\t".join(columns[2:9])
    return MultiwordToken(columns[1], expected, int(span[2]), extras or None)


def _label(deprel: str) -> tuple[str, Mapping[str, str], bool]:
    """A relation's name and features, and whether they give the label back."""
    name, features = split_label("dep" if deprel == "_" else deprel)
    return name, features, ":".join([name, *features]) == deprel


def _link(sentence: Sentence, rows: list[_Row]) -> None:
    words, relations = sentence.words, sentence.relations
    heads = [0] * (len(words) + 1)
    enhanced: list[Relation] = []
    for word, (place, (_, _, _, _, _, _, head, deprel, deps, misc)) in zip(words, rows, strict=True):
        if head == "_":
            as_written = deprel == "_"
        else:
            if not (head.isdecimal() and len(head) < 10 and (number := int(head)) <= len(words)):
                raise Malformed(f"HEAD is {head[:20]!r}, but the words are numbered 1 to {len(words)}", place)
            name, features, as_written = _LABELS[deprel]
            rule = FALLBACK if FALLBACK_MARK in misc else INPUT
            if number:
                heads[word.id] = number
                relations.append(Relation(name, (words[number - 1], word), features, rule))
            else:
                as_written = deprel == "root"
                relations.append(Relation("root", (word,), {}, rule))
        if not as_written:
            _keep(word, "conllu.deprel", deprel)
        if deps != "_" and deps != (basic := f"{head}:{deprel}"):
            enhanced += _enhanced(word, words, [arc for arc in deps.split("|") if arc != basic], place)
    if looped := _in_a_cycle(heads):
        raise Malformed(f"the heads form a cycle through word {looped}", rows[looped - 1][0])
    relations += enhanced


def _enhanced(word: Word, words: list[Word], arcs: list[str], place: int) -> Iterator[Relation]:
    for arc in arcs:
        match = _ENHANCED_ARC.fullmatch(arc)
        if not match or int(match[1]) > len(words):
            raise Malformed(f"DEPS has {arc[:40]!r}; expected head:label, with a head in this sentence", place)
        if not match[2]:
            name, features, _ = _LABELS[match[3]]
            args = (words[int(match[1]) - 1], word) if int(match[1]) else (word,)
            yield Relation(name, args, features, INPUT, "enhanced")


def _in_a_cycle(heads: list[int]) -> int:
    """A word that is its own ancestor, or 0."""
    reached_from = [0] * len(heads)
    for start in range(1, len(heads)):
        node = start
        while node and not reached_from[node]:
            reached_from[node] = start
            node = heads[node]
        if node and reached_from[node] == start:
            return node
    return 0


def _gap(misc: str) -> str:
    for item in misc.split("|"):
        if item == "SpaceAfter=No":
            return ""
        if item.startswith("SpacesAfter="):
            return re.sub(r"\\(.)", lambda match: _SPACES.get(match[1], match[0]), item.partition("=")[2])
    return " "


def _lay_out(sentence: Sentence, rows: list[_Row], comments: str) -> None:
    """Set the text and offsets: by the `text` comment where the tokens spell it, or else by MISC."""
    words = sentence.words
    tokens = [(columns[1], columns[9], word) for word, (_, columns) in zip(words, rows, strict=True)]
    if sentence.multiword_tokens:
        inner: set[int] = set()
        for token in sentence.multiword_tokens:
            tokens[token.first - 1] = token.form, (token.extras or {}).get("conllu.misc", "_"), words[token.first - 1]
            inner.update(range(token.first, token.last))
        tokens = [token for at, token in enumerate(tokens) if at not in inner]
    if not tokens:
        return
    stated = TEXT_COMMENT.search(comments)
    sentence.text = stated[1].strip() if stated else ""
    if not _align(sentence.text, tokens):
        sentence.text = "".join([form + _GAPS[misc] for form, misc, _ in tokens[:-1]]) + tokens[-1][0]
        offset = 0
        for form, misc, word in tokens:
            word.start, word.end = offset, offset + len(form)
            offset = word.end + len(_GAPS[misc])
    sentence.space_after = _GAPS[tokens[-1][1]]
    for token in sentence.multiword_tokens:
        for word in words[token.first : token.last]:
            word.start, word.end = words[token.first - 1].start, words[token.first - 1].end


def _align(text: str, tokens: list[tuple[str, str, Word]]) -> bool:
    end = 0
    for form, _, word in tokens:
        start = text.find(form, end)
        if start != end and not (start > end and text[end:start].isspace()):
            return False
        word.start = start
        word.end = end = start + len(form)
    return end == len(text)


_READINGS, _TAGS, _LABELS, _GAPS = Memo(_reading, 32768), Memo(_tags, 4096), Memo(_label, 4096), Memo(_gap, 1024)
feats_column = Memo(_feats_column, 8192).__getitem__
