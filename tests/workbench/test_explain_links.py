"""Scores term by term, and the way from a missing link to the word at fault."""

from pathlib import Path

from workbench_samples import run, write_grammar

SCORED = """tree mod ;
near: if (left(ADJ#2, NOUN#1)) mod(#1,#2) score 1.5 * (#1[big]) - distance(#1,#2) ;
label: if (mod(#1,#2[new])) refine mod(#1,#2) as [late] ;"""


def ask(question, text):
    Path("s.rules").write_text(SCORED)
    output = run("explain", "-g", "s.rules", "--from", "tagged", "--why", question, input=text)
    return [" ".join(line.split()) for line in output.splitlines()]


def test_the_winner_and_its_rivals_term_by_term(scratch_folder):
    table = [
        "score mod(a,c) mod(b,c)",
        "+ 1.5 * (#1[big]) 1.50 0",
        "- distance(#1,#2) -2.00 -1.00",
        "total -0.50 -1.00",
    ]
    assert ask("mod(a,c)", "a/NOUN[big] b/NOUN c/ADJ")[-4:] == table
    assert ask("mod(a,c)", "a/NOUN[big] b/NOUN c/ADJ[new]")[-4:] == table


def test_a_loser_is_shown_beside_the_winner(scratch_folder):
    lines = ask("mod(b,c)", "a/NOUN[big] b/NOUN c/ADJ")
    assert "score mod(b,c) mod(a,c)" in lines
    assert "total -1.00 -0.50" in lines


def test_a_missing_link_leads_to_the_reading_that_lost(scratch_folder):
    write_grammar(rules="agent: if (next(#2[fn:nsubj>], VERB#1)) agent(#1,#2) ;")
    text = (
        '"<dogs>"\n\t"dog" NOUN\n"<bark>"\n\t"bark" NOUN\n\t"bark" VERB\n"<plants>"\n\t"plant" NOUN\n\t"plant" VERB\n'
    )
    output = run("explain", "-g", "g", "--from", "cg", "--why", "agent(bark,dogs)", input=text)
    _, reading = output.split("agent (g/g.rules:4) needs bark/VERB[root], but the parse has bark/NOUN/nsubj>:")
    assert "0.10" in reading
