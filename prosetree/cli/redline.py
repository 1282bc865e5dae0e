"""The page of `prosetree diff --to html`: a document with its changes marked, in one file that loads nothing."""

from html import escape

from prosetree.commands.rewrite.content import rewritten
from prosetree.commands.suggestions.marker import Notice
from prosetree.commands.suggestions.suggesting import tracked
from prosetree.conversions.html import to_html
from prosetree.conversions.report import OnWarning
from prosetree.conversions.suggestions.listing import list_suggestions
from prosetree.conversions.suggestions.resolving import ACCEPT
from prosetree.conversions.suggestions.showing import markable_anywhere, shown
from prosetree.schema import Node
from prosetree.schema.json_text import write_json
from prosetree.transform.diff.inline import WORD

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
_STYLE = """
:root { color-scheme: light dark; --page: #fff; --ink: #1f2328; --faint: #59636e; --rule: #d8dee4; --well: #f6f8fa;
  --ins: #116329; --ins-tint: #d7f5df; --del: #a40e26; --del-tint: #ffe5e3; --note: #6f4b00; --note-tint: #fff1c2 }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14171c; --ink: #e3e8ee; --faint: #9aa4b0; --rule: #363c45; --well: #1d222a; --ins: #8ee6a3;
    --ins-tint: #15351f; --del: #ffa9a3; --del-tint: #431c20; --note: #f0d07a; --note-tint: #3b3010 } }
body { margin: 0; background: var(--page); color: var(--ink); font: 16px/1.6 system-ui, sans-serif }
header { background: var(--well); border-bottom: 1px solid var(--rule); font-size: 14px; color: var(--faint) }
header > div, main { max-width: 46rem; margin: 0 auto; padding: .7rem 2rem; overflow-wrap: break-word }
header > div { display: flex; flex-wrap: wrap; gap: .2rem 1rem; align-items: baseline }
header b { color: var(--ink); margin-right: auto }
header ins, header del { text-decoration: none; padding: 0 .4em }
main { position: relative; padding-bottom: 3rem }
h1, h2, h3 { line-height: 1.25 }
a { color: inherit }
img, video { max-width: 100% }
iframe { display: none }
code, pre { font: .875rem/1.5 ui-monospace, monospace }
pre, p:has(> code):has(> br), .metadata { background: var(--well); padding: .7rem 1rem; border-radius: 6px;
  white-space: pre-wrap }
blockquote { margin-inline: 0; padding-inline-start: 1rem; border-inline-start: 3px solid var(--rule);
  color: var(--faint) }
table { border-collapse: collapse; margin: 1rem 0 }
td, th { border: 1px solid var(--rule); padding: .25rem .8rem; text-align: start }
li > p, td > p, th > p { margin: .2rem 0 }
li:has(> input, > p > input) { list-style: none }
main del + ins { margin-inline-start: 2px }
hr { border: 0; border-top: 1px solid var(--rule) }
ins, del { border-radius: 3px; print-color-adjust: exact }
ins { color: var(--ins); background: var(--ins-tint); text-underline-offset: .2em; text-decoration-thickness: 1px }
del { color: var(--del); background: var(--del-tint) }
main :is(ins, del)::before { content: ""; position: absolute; left: .8rem; width: 3px; height: 1.6em;
  background: var(--faint) }
ins.changed { color: var(--note); background: var(--note-tint); font: 12px system-ui, sans-serif; text-decoration: none;
  margin-inline-start: .6em; padding: .1em .5em; vertical-align: middle }
"""


def redline(old: Node, new: Node, old_name: str, new_name: str, on_warning: OnWarning) -> str:
    """Return the page that shows what changed between two documents of one schema, which need have no suggestions."""
    before, after = (markable_anywhere(ACCEPT.document(doc)) for doc in (old, new))
    doc, unmarked = tracked(before, rewritten(before, after), None, False)
    changes = list_suggestions(doc)
    added, removed = (
        sum(len(WORD.findall(getattr(each, side))) for each in changes) for side in ("inserted", "deleted")
    )
    display = shown(doc, "html", annotates=True, schema=old.type.schema)
    body = to_html(display.type.create(None, display.content), on_warning=on_warning)
    title = escape(f"{old_name} → {new_name}")
    count = len(changes) + len(unmarked)
    summary = f"<span>{_counted(count, 'change')}</span>" if count else "<span>No changes</span>"
    if added or removed:
        summary += f"<ins>+{_counted(added, 'word')}</ins><del>\N{MINUS SIGN}{_counted(removed, 'word')}</del>"
    return (
        f'<!doctype html>\n<html><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style></head>\n"
        f"<body><header><div><b>{title}</b>{summary}</div></header>\n"
        f'<main dir="auto">{"".join(map(_apart, unmarked))}{body}</main></body></html>\n'
    )


def _counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def _apart(change: Notice) -> str:
    """Return a change that has no place in the text, such as one to the front matter."""
    old, new = (
        "\n".join(f"{name}: {value if isinstance(value, str) else write_json(value)}" for name, value in each.items())
        if isinstance(each, dict)
        else each
        for each in (change.current, change.new)
    )
    return f'<p class="metadata"><del>{escape(old)}</del>\n<ins>{escape(new)}</ins></p>'
