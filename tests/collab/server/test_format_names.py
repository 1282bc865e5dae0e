from tests.collab.harness import serving


def test_formats_have_their_short_names(memory):
    with serving(memory) as site:
        assert site.request("PUT", "short?format=md", "# *a*").status == 201
        assert site.request("PATCH", "short?format=md&base=0", "# *b*").status == 200
        assert [site.request("GET", f"short?format={name}").text for name in ("md", "txt")] == ["# *b*\n", "b"]
