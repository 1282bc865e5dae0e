"""The app that brings the template filters."""

# mypy: disable-error-code="import-untyped, misc"

from django.apps import AppConfig


class ProsetreeConfig(AppConfig):
    """Gives the app a label of its own, which would otherwise be "django"."""

    name = "prosetree.django"
    label = "prosetree"
