import asyncio
import json
import pickle
from typing import Annotated

import pytest
from fastapi import Body, FastAPI
from pydantic import BaseModel, TypeAdapter, ValidationError

from prosetree import FormatError, Node, SchemaError, blocknote_schema, dumps, loads, tiptap_schema, word_count
from prosetree.pydantic import Document

TiptapDocument = Annotated[Node, Document(tiptap_schema())]
DOC = loads("# Title\n\nSome **text**", "md", schema=tiptap_schema())
BAD = {"type": "doc", "content": [{"type": "paragraph"}, {"type": "paragraf"}]}
EXTRA = {"type": "doc", "content": [{"type": "paragraph", "attrs": {"mood": "calm"}}]}


class Page(BaseModel):
    body: TiptapDocument
    drafts: list[TiptapDocument] = []
    summary: TiptapDocument | None = None


app = FastAPI()


@app.post("/pages")
async def echo(page: Page) -> Page:
    return page


@app.post("/words")
async def words(doc: Annotated[TiptapDocument, Body()]) -> int:
    return word_count(doc)


@app.post("/stored", response_model=TiptapDocument)
async def stored():
    return DOC


def post(path, data):
    sent = []
    scope = {"type": "http", "method": "POST", "path": path, "query_string": b""}

    async def receive():
        return {"type": "http.request", "body": json.dumps(data).encode()}

    async def send(message):
        sent.append(message)

    asyncio.run(app({**scope, "headers": [(b"content-type", b"application/json")]}, receive, send))
    return sent[0]["status"], json.loads(sent[1]["body"])


def test_a_model_takes_json_or_a_node_and_dumps_json():
    page = Page(body=DOC.to_json(), drafts=[DOC, dumps(DOC, "prosemirror")])
    assert [page.body, *page.drafts] == [DOC] * 3
    assert page.model_dump() == {"body": DOC.to_json(), "drafts": [DOC.to_json()] * 2, "summary": None}
    assert Page.model_validate_json(page.model_dump_json()) == page == pickle.loads(pickle.dumps(page))
    assert page.model_copy(deep=True) == page


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (BAD, r"content\[1\].*paragraf"),
        (EXTRA, "no attribute 'mood'"),
        ({"type": "doc"}, "doc"),
        (loads("a", "md"), "another schema"),
        (DOC.child(0), "expected a document"),
        *[(value, "expected|JSON|must be") for value in (None, 3, "text", [])],
    ],
)
def test_what_is_no_document_is_a_validation_error(value, cause):
    with pytest.raises(ValidationError, match=cause) as caught:
        Page(body=value)
    assert [error["type"] for error in caught.value.errors()] == ["invalid_document"]


def test_on_warning_lets_a_loss_pass():
    warnings = []
    TypeAdapter(Annotated[Node, Document(tiptap_schema(), on_warning=warnings.append)]).validate_python(EXTRA)
    assert [warning.code for warning in warnings] == ["dropped-prop"]


def test_other_formats():
    markdown = TypeAdapter(Annotated[Node, Document(tiptap_schema(), "md")])
    assert markdown.validate_python(markdown.dump_python(DOC)) == DOC
    assert markdown.json_schema()["type"] == "string"
    blocks = TypeAdapter(Annotated[Node, Document(blocknote_schema(), "blocknote")])
    [block] = blocks.dump_python(blocks.validate_python([{"id": "a", "type": "paragraph", "content": "hi"}]))
    assert (block["id"], block["content"][0]["text"], blocks.json_schema()["type"]) == ("a", "hi", "array")


def test_a_union_dumps_its_other_members_as_they_are():
    either = TypeAdapter(TiptapDocument | int)
    assert (either.dump_python(3), either.dump_python(DOC)) == (3, DOC.to_json())


def test_wrong_arguments_are_refused_at_once():
    with pytest.raises(SchemaError, match="call it"):
        Document(tiptap_schema)
    with pytest.raises(FormatError, match="binary"):
        Document(format="yjs")


def test_requests_and_responses():
    assert post("/pages", {"body": DOC.to_json()}) == (200, {"body": DOC.to_json(), "drafts": [], "summary": None})
    assert post("/words", DOC.to_json()) == (200, 3)
    assert post("/stored", None) == (200, DOC.to_json())


def test_an_invalid_request_is_a_422_with_the_cause():
    status, answer = post("/pages", {"body": BAD})
    [error] = answer["detail"]
    assert (status, error["loc"], error["type"]) == (422, ["body", "body"], "invalid_document")
    assert error["ctx"]["path"].startswith("content[1]")
    assert "paragraf" in error["msg"]


@pytest.mark.parametrize(("quotes", "status"), [(92, 200), (93, 422), (140, 422)])
def test_what_is_taken_in_can_be_sent_back(quotes, status):
    node = {"type": "paragraph", "content": [{"type": "text", "text": "a", "marks": [{"type": "link"}]}]}
    for _ in range(quotes):
        node = {"type": "blockquote", "content": [node]}
    answer = post("/pages", {"body": {"type": "doc", "content": [node]}})
    assert answer[0] == status
    if status == 200:
        assert Page.model_validate_json(json.dumps(answer[1])).body.text_content == "a"


def test_openapi_names_the_types_and_has_a_valid_example():
    schemas = app.openapi()["components"]["schemas"]
    body = next(each for name, each in schemas.items() if name.startswith("Page"))["properties"]["body"]
    assert "taskList" in body["properties"]["content"]["items"]["properties"]["type"]["enum"]
    assert post("/pages", {"body": body["examples"][0]})[0] == 200


def test_the_class_alone_is_no_annotation():
    with pytest.raises(TypeError, match=r"Annotated\[Node, Document\(schema\)\]"):
        TypeAdapter(Document)
