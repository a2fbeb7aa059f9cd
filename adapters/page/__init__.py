"""A plan as one HTML page that needs no network."""

from adapters.page.html import Page, render_page

__all__ = ["Page", "render_page"]
