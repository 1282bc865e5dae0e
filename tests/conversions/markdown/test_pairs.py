import pytest

from prosetree.conversions.markdown.pairs import find_complete_pair, find_unmatched_opener


@pytest.mark.parametrize(
    ("text", "source", "styles"),
    [
        ("say *hi*", "*hi*", ("italic",)),
        ("say __hi__ now", "__hi__", ("bold",)),
        ("***hi***", "***hi***", ("bold", "italic")),
        ("~~old~~", "~~old~~", ("strike",)),
        ("**bold *nested*", "*nested*", ("italic",)),
        ("*a* and **b**", "**b**", ("bold",)),
        ("``a ` *b*``", "``a ` *b*``", ("code",)),
        ("`a\\`", "`a\\`", ("code",)),
        ("漢**字**", "**字**", ("bold",)),
    ],
)
def test_the_last_complete_pair(text, source, styles):
    pair = find_complete_pair(text)
    assert (text[pair.start : pair.end], pair.styles) == (source, styles)
    assert source.startswith(pair.delimiter)


@pytest.mark.parametrize(
    "text", ["", "**bold*", "***both**", "2 * 3 *", "snake_case_", "*a *", r"\*a*", r"*a\*", "`a *b*", "~a~", "****"]
)
def test_text_without_a_complete_pair(text):
    assert find_complete_pair(text) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a **b", ("**", 2)),
        ("**a *b", ("*", 4)),
        ("**a *b* c", ("**", 0)),
        ("*a `b*", ("`", 3)),
        ("**a _b** c", None),
        ("2 * 3", None),
        ("snake_case", None),
    ],
)
def test_the_innermost_unmatched_opener(text, expected):
    opener = find_unmatched_opener(text)
    assert (opener and (opener.delimiter, opener.start)) == expected
