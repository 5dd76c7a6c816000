from tests.site.pages import site  # noqa: F401
