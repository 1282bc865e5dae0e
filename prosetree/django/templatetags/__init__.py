"""The template filters, which `{% load prosetree %}` loads."""
