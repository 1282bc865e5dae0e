import pytest

from tests.conversions.html.helpers import codes, sketch

FIELDS = ["text", "search", "tel", "url", "email", "number", "date", "month", "week", "time", "datetime-local", "x"]


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<input type=radio checked>yes <input type=RADIO>no", "◉yes ○no"),
        ("<input type=submit> <input type=reset> <input type=submit value=Go>", "Submit Reset Go"),
        ("a <input type=image src=/go.png>", "a <inlineImage /go.png>"),
        ("a<input type=hidden value=b><area>", "a"),
        ("<select><option label=a>b</select>", "a"),
        ("<select multiple><option selected>a<option selected>b</select>", "a b"),
        ("<button><b>a</b></button> <output>b</output>", "{bold:a} b"),
        *[(f"<input type={kind} value=1>", "1") for kind in [*FIELDS, "button"]],
    ],
)
def test_a_control_is_the_text_that_it_shows(html, text):
    assert (sketch(html), codes(html)) == ([text], [])


@pytest.mark.parametrize(
    "html",
    [
        *[f"<input type={kind} placeholder=b>" for kind in [*FIELDS, "button"]],
        *[f"<input type={kind} value=1>" for kind in ["password", "range", "color", "file", "image"]],
        *[f"<{tag}></{tag}>" for tag in ["progress", "meter", "canvas", "svg", "select", "textarea", "button"]],
        *[f"<{tag}></{tag}>" for tag in ["video", "audio", "iframe"]],
        "<button><i class=icon></i></button>",
        "<embed>",
        "<map><area href=/b></map>",
        "<frameset><frame src=/b></frameset>",
    ],
)
def test_what_shows_no_text_gives_a_warning(html):
    assert (sketch("a" + html), codes("a" + html)) == (["a"], ["dropped-content"])


@pytest.mark.parametrize("tag", ["progress", "meter", "canvas"])
def test_the_text_that_stands_for_a_graphic_is_kept(tag):
    html = f"<{tag}>70%</{tag}>"
    assert (sketch(html), codes(html)) == (["70%"], ["dropped-content"])


@pytest.mark.parametrize("html", ["<video src=/a poster=/b></video>", "<iframe src=/a srcdoc=b></iframe>"])
def test_what_a_player_shows_besides_its_source_gives_a_warning(html):
    assert codes(html) == ["dropped-prop"]


def test_a_loose_task_may_hold_only_an_image():
    task = '<ul>\n<li><input type="checkbox" checked="" disabled="" /> \n{}\n</li>\n</ul>'.format
    assert sketch(task('<p><img src="/a" alt="b" /></p>')) == ["[x] <inlineImage /a>"]
    assert sketch(task('<figure><img src="/a"></figure>')) == ["[x] ", "  image(/a)"]
