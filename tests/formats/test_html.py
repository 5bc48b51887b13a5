import pytest
from lxml import etree, html

from arcloom import formats
from arcloom.formats.drawing.html import NOTEBOOK_SENTENCES, REJECTED
from arcloom.model import Reading, Relation, Rule, Sentence
from browser import probed
from query_samples import document_of, long_sentence, sentence_of, story

HOSTILE = "</title></svg><script>window.hacked=1</script>\"'&\0"

# Runs in the page, after the page's own script.
PROBE = """
const seen = {}, panel = () => [...document.querySelectorAll("#details:not([hidden]) p")].map((p) => p.textContent);
const marked = (name) => [...document.querySelectorAll(`.word.${name}`)].map((word) => word.dataset.word);
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const click = (arc) => document.querySelector(`${arc} text`).dispatchEvent(new MouseEvent("click", { bubbles: true }));
seen.tabStops = document.querySelectorAll('.arc[tabindex="0"]').length;
click(".enhanced"); seen.clicked = panel();
click(".across"); seen.ends = marked("end");
seen.threads = document.querySelectorAll("#threads path.selected").length;
click("#sentence-1 .arc"); seen.support = marked("support");
press("End"); seen.last = panel();
press("ArrowLeft"); seen.previous = panel()[0];
press("Escape"); seen.cleared = panel();
click("#sentence-4 .arc"); seen.hostile = panel()[1]; seen.hacked = Boolean(window.hacked);
const boxes = [...document.querySelectorAll("#sentence-3 text")].map((text) => text.getBoundingClientRect());
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom - 2 && b.top < a.bottom - 2;
seen.texts = boxes.length;
seen.overlaps = boxes.filter((a, i) => boxes.slice(0, i).some((b) => overlap(a, b))).length;
seen.lowest = Math.min(...boxes.map((box) => box.height));
const picture = document.querySelector("#sentence-3 .picture"), frame = picture.firstChild.getBoundingClientRect();
seen.clipped = boxes.filter((box) => box.left < frame.left || box.right > frame.right).length;
seen.scrolls = picture.scrollWidth > picture.clientWidth;
const texts = (place) => [...document.querySelectorAll(`${place} text`)].map((text) => text.textContent);
const rowCount = () => new Set([...picture.querySelectorAll(".word rect")].map((box) => box.getAttribute("y"))).size;
seen.plain = texts('[data-word="1.2"]');
await toggle("features"); seen.features = texts('[data-word="1.2"]');
click("#sentence-1 .arc"); seen.supportWithFeatures = marked("support");
seen.rows = [rowCount()];
await toggle("one-line"); seen.rows.push(rowCount()); seen.lineScrolls = picture.scrollWidth > picture.clientWidth;
await toggle("features"); await toggle("one-line"); seen.plainAgain = texts('[data-word="1.2"]');
const rejected = document.querySelector("#sentence-4 .rejected");
seen.rejected = [rejected.offsetHeight > 0];
await toggle("rejected"); seen.rejected.push(rejected.offsetHeight > 0, rejected.querySelector("td").textContent);
seen.hacked ||= Boolean(window.hacked);
document.title = JSON.stringify(seen);
"""


def hostile_sentence():
    sentence = sentence_of("x/X")
    word = sentence.words[0]
    sentence.text = word.form = word.function = HOSTILE
    word.readings = [Reading(HOSTILE, HOSTILE, (HOSTILE,))]
    word.extras = {REJECTED: HOSTILE}
    sentence.relations = [Relation("root", (word,), {HOSTILE: "+"}, Rule(HOSTILE, "rules"))]
    return sentence


def page_of(document):
    writer = formats.writer("html")
    return writer.header + "".join(map(writer.render, document.sentences)) + writer.footer(len(document.sentences))


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    page = page_of(document_of(*story().sentences, long_sentence(), hostile_sentence()))
    return probed(page, PROBE, tmp_path_factory.mktemp("page"))


def test_lemmas_and_features_can_be_shown(seen):
    assert seen["plain"] == seen["plainAgain"] == ["saw", "VERB"]
    assert seen["features"] == ["saw", "see", "VERB", "Tense=Past", "trans"]
    assert seen["supportWithFeatures"] == ["1.1", "1.2"]


def test_a_long_sentence_can_stand_on_one_line(seen):
    assert seen["rows"][0] > 1
    assert (seen["rows"][1], seen["lineScrolls"]) == (1, True)


def test_rejected_readings_can_be_shown(seen):
    assert seen["rejected"] == [False, True, HOSTILE.replace("\0", "␀")]


def test_selecting_an_arc_shows_its_rule_and_support(seen):
    assert seen["clicked"] == [
        "nsubj(left,She)",
        "rule share-subject (deep.rules:9)",
        "matched #1 = left, #2 = She",
        "relies on conj(seen,left), given in the input",
    ]
    assert seen["support"] == ["1.1", "1.2"]


def test_a_link_across_sentences_reaches_both_words(seen):
    assert (seen["ends"], seen["threads"]) == (["1.1", "2.1"], 1)


def test_the_keyboard(seen):
    assert seen["tabStops"] == 4
    assert seen["last"] == ["dep(saw,.)", "fallback: no rule attached this word"]
    assert (seen["previous"], seen["cleared"]) == ("obl(saw,binoculars)", [])


def test_fifty_words_are_readable(seen):
    assert seen["texts"] >= 150
    assert seen["lowest"] >= 11
    assert (seen["overlaps"], seen["clipped"], seen["scrolls"]) == (0, 0, False)


def test_words_stay_text_in_the_browser(seen):
    assert (seen["hostile"], seen["hacked"]) == ("rule " + HOSTILE.replace("\0", "␀"), False)


def test_the_page_draws_every_kind_of_thing_and_fetches_nothing():
    page = html.fromstring(page_of(story()))
    wanted = {
        "basic": 10,
        "packed": 2,
        "fallback": 1,
        "enhanced": 1,
        "extra": 2,
        "across": 1,
        "phrase": 4,
        "boundary": 1,
    }
    assert {name: len(page.find_class(name)) for name in wanted} == wanted
    assert list(page.iterlinks()) == []


def test_a_picture_alone_is_well_formed_svg():
    picture = etree.fromstring(hostile_sentence().svg())
    assert HOSTILE.replace("\0", "␀") in [text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")]
    assert etree.fromstring(Sentence().svg()).get("height") == "0"


def test_a_notebook_needs_no_script_or_style_sheet():
    fragment = html.fromstring(story().sentences[1]._repr_html_())
    assert fragment.xpath("//script | //style | //@id") == []
    assert "coref → Ann (sentence 1)" in fragment.xpath("//text/text()")
    assert "rule pronoun (deep.rules:20)" in fragment.find_class("across")[0].findtext("title")


def test_a_notebook_shows_the_start_of_a_long_document():
    fragment = html.fromstring(document_of(*(sentence_of("a/X") for _ in range(30)))._repr_html_())
    assert len(fragment.xpath("//svg")) == NOTEBOOK_SENTENCES
    assert "of 30 sentences" in fragment.text_content()
