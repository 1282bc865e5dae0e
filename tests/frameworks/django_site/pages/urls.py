from django.contrib import admin
from django.urls import path

from pages.models import Page, Various

admin.site.register(Page, list_display=["id", "body"])
admin.site.register(Various)
urlpatterns = [path("admin/", admin.site.urls)]
