import pytest
from fastapi import FastAPI
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Mount, Route

from prosetree.collab.server import create_app
from tests.collab.harness import running, typing


def in_starlette(collab):
    return Starlette(routes=[Route("/about", lambda request: PlainTextResponse("mine")), Mount("/collab", collab)])


def in_fastapi(collab):
    app = FastAPI()
    app.get("/about", response_class=PlainTextResponse)(lambda: "mine")
    app.mount("/collab", collab)
    return app


def beside_django(collab):
    from django.conf import settings
    from django.core.asgi import get_asgi_application
    from django.http import HttpResponse
    from django.urls import path

    class Urls:
        urlpatterns = (path("about", lambda request: HttpResponse("mine")),)

    settings.configure(ROOT_URLCONF=Urls, ALLOWED_HOSTS=["127.0.0.1"], LOGGING_CONFIG=None)
    return Starlette(routes=[Mount("/collab", collab), Mount("", get_asgi_application())])


@pytest.mark.parametrize("mount", [in_starlette, in_fastapi, beside_django])
def test_the_app_works_inside_another(memory, mount):
    with running(mount(create_app(memory)), prefix="/collab") as site:
        assert site.request("PUT", "b?format=text", "hello").status == 201
        with site.socket("b") as peer:
            assert peer.submit(0, [typing("oh ")]) == {"type": "accepted", "version": 1}
        assert site.request("GET", "b?format=text").text.strip() == "oh hello"
        assert site.request("GET", "/about").text == "mine"
