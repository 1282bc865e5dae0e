from functools import cache
from itertools import chain
from pathlib import Path

import pytest

from prosetree import LimitError, use_limits
from prosetree.conversions.html import DEFAULT_PROFILE
from prosetree.conversions.html.sources import SOURCE_RULES
from tests.conversions.html.helpers import codes, read, sketch
from tests.conversions.html.sources.test_programs import CASES

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.html"))
HEADER = "Version:0.9\r\nStartHTML:-1\r\nEndHTML:-1\r\nStartFragment:7\r\nEndFragment:9\r\n"


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.stem)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
def test_each_sample_reads_as_it_looked(sample, line_end):
    html = sample.read_text("utf-8").replace("\n", line_end)
    lines = [line.replace("\n", "\\n").replace("\t", "\\t") for line in sketch(html)]
    assert lines == sample.with_suffix(".txt").read_text("utf-8").splitlines()
    assert not {"unknown-tag", "invalid-link"}.intersection(codes(html))


@cache
def outcome(html):
    return read(html), codes(html)


@pytest.mark.parametrize("name", sorted(SOURCE_RULES.keys() - {"windows-clipboard"}))
def test_each_rule_matters_to_some_sample(name):
    without = DEFAULT_PROFILE.without_source_rule(name)
    pages = chain((html for html, _ in CASES.values()), (sample.read_text("utf-8") for sample in SAMPLES))
    likely_first = sorted(pages, key=lambda html: name.split("-")[0] not in html.lower())
    assert any(outcome(html) != (read(html, profile=without), codes(html, profile=without)) for html in likely_first)


def word_list(*markers, rules=""):
    item = "<p style='mso-list:l0 level1 lfo1'><span style='mso-list:Ignore'>{}&nbsp;</span>a</p>"
    return f"<style>{rules}</style>" + "".join(map(item.format, markers))


@pytest.mark.parametrize(
    ("markers", "expected"),
    [
        (["o", "Ø", "v", "\uf0b7", "-", "<img src=dot.gif>"], 6 * ["- a"]),
        (["7)", "8)", "1)"], ["7. a", "8. a", "1. a"]),
        (["(7)", "(8)"], ["(7) a", "(8) a"]),
        (["2.3", "2.4."], ["2.3 a", "2.4. a"]),
        (["IV.", "V.", "VI."], ["4. a", "5. a", "6. a"]),
        (["c)", "d)"], ["3. a", "4. a"]),
        (["z.", "aa."], ["26. a", "27. a"]),
        (["a", "b"], ["1. a", "2. a"]),
        (["①", "②"], ["1. a", "2. a"]),
        (["一、", "二、"], ["1. a", "2. a"]),
    ],
)
def test_a_word_list_by_its_markers(markers, expected):
    assert sketch(word_list(*markers)) == expected


@pytest.mark.parametrize(
    ("markers", "rules", "expected"),
    [
        (["", ""], "@list l0:level1 {mso-level-start-at:5}", ["5. a", "6. a"]),
        (["i."], "@list l0:level1 {mso-level-number-format:alpha-lower}", ["9. a"]),
        (["c."], "@list l0:level1 {mso-level-number-format:roman-lower}", ["100. a"]),
        (["First"], "@list l0:level1 {mso-level-number-format:ordinal-text}", ["First a"]),
        ([""], "@list l0:level1 {mso-level-start-at:5} @list l0:level1 lfo1 {mso-level-start-at:2}", ["2. a"]),
    ],
)
def test_a_word_list_by_its_rules(markers, rules, expected):
    assert sketch(word_list(*markers, rules=rules)) == expected


def test_markers_below_the_start_of_their_rule_give_way_to_it():
    assert sketch(word_list("1.", "2.", rules="@list l0:level1 {mso-level-start-at:5}")) == ["5. a", "6. a"]


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<div style='mso-list:l0 level1 lfo1'><span style='mso-list:Ignore'>3.</span>a</div>", ["3. a"]),
        ("<p style='mso-list:l0 level1 lfo1'>2) a<p style='mso-list:l0 level2 lfo1'>·\tb", ["2. a", "  - b"]),
        ("<p class=MsoNormal>1.&nbsp; typed</p>", ["1.\xa0 typed"]),
        ("<ul><li>[ ]  a</li><li>[x]  b</li></ul>", ["[ ] a", "[x] b"]),
        ("<div class=ql-code-block>a</div><div class=ql-code-block>  b</div>", ["code(): a\n  b"]),
        ("<html><body><!--StartFragment--><p>a</p><!--EndFragment-->\r\n</body>\r\n</html>\0\x12junk", ["a"]),
    ],
)
def test_pieces_of_clipboards(html, expected):
    assert sketch(html) == expected


def test_a_comment_in_word_is_left_out_with_a_warning():
    assert codes("<p class=MsoNormal>a</p><div style='mso-element:comment-list'>b</div>") == ["dropped-content"]


def test_only_the_fragment_of_a_windows_clipboard_is_read():
    body = "<ol start=3><li>x<li><b>y<!--StartFragment-->a<a href=b>b</a><!--EndFragment-->z</b></ol><hr>\0"
    html = f"{HEADER}SourceURL:https://example.com/a/\r\n<html><body>{body}"
    assert sketch(html) == ["3. {bold:a}[{bold:b}](https://example.com/a/b)"]


def test_text_that_only_resembles_a_source_is_left_alone():
    text = "Version:1.0 mso-list ql-indent-1 [x] octicon docs-internal-guid"
    assert sketch(f"{text}<ul><li>[x] a</ul><p>&nbsp;</p>") == [text, "- [x] a", "\xa0"]


@pytest.mark.parametrize("word", ["docs-internal-guid", "MsoNormal", "TextRun", "lst-kix_", "LibreOffice", "Excel"])
def test_naming_a_source_does_not_cost_a_link_its_look(word):
    html = f'<a href="/a"><u><span style="color: #1155cc">{word}</span></u></a>'
    assert sketch(html) == [f"[{{underline,textColor=#1155cc:{word}}}](/a)"]


def test_a_colour_that_was_chosen_for_a_link_stays():
    html = '<p class=MsoNormal><a href="/a"><span style="color:red;text-decoration:underline line-through">a'
    assert sketch(html) == ["[{strike,textColor=red:a}](/a)"]


def test_the_cells_that_excel_runs_text_over_count_towards_the_limit():
    html = "<meta content=Excel.Sheet><table><tr>" + 9999 * "<td colspan=1000 style=mso-ignore:colspan>a"
    with use_limits(table_cells=5000), pytest.raises(LimitError, match="table_cells"):
        read(html)


def test_quills_alignment():
    assert read('<p class="ql-align-center">a</p>')[0].props == {"textAlignment": "center"}
