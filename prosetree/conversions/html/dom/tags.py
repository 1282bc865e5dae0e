"""The kinds of element that the HTML standard tells apart."""


def tag_set(names: str) -> frozenset[str]:
    """Return the set of the names in a string that has spaces between them."""
    return frozenset(names.split())


HEADINGS = tag_set("h1 h2 h3 h4 h5 h6")
LISTS = tag_set("ul ol menu dir")
ROW_GROUPS = tag_set("thead tbody tfoot")
CELLS = tag_set("td th")
TABLE_PARTS = ROW_GROUPS | CELLS | tag_set("caption colgroup col tr")
PREFORMATTED = tag_set("pre listing xmp plaintext")
SECTIONS = tag_set(
    "address article aside center details dialog div dl fieldset figcaption figure footer header hgroup main nav"
    " search section summary"
)
CONTAINERS = SECTIONS | LISTS | TABLE_PARTS | tag_set("body blockquote form legend li dd dt table")
"""Elements that hold blocks."""
BLOCKS = CONTAINERS | HEADINGS | PREFORMATTED | {"p", "hr"}
"""Elements that stand on lines of their own."""
FORMATTING = tag_set("a b big code em font i nobr s small strike strong tt u")
"""Elements that a browser opens again where another element's end cut them short."""
METADATA = tag_set("base basefont bgsound link meta noframes script style template title")
VOID = tag_set("area base basefont bgsound br col embed hr img input keygen link meta param source track wbr")
RAW_TEXT = tag_set("iframe noembed noframes noscript plaintext script style textarea title xmp")
"""Elements whose content is text, whatever it looks like."""
