import pytest

from tests.support.browser import App, chromium, serve


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server():
    with serve() as server:
        yield server


@pytest.fixture
def visit(browser, server):
    """Opens a path in a fresh tab, which must end the test without a traceback or a request to the outside."""
    apps = []

    def open_(path, **options):
        apps.append(App(browser, server.url + path, **options))
        return apps[-1]

    yield open_
    for app in apps:
        app.assert_healthy()
        app.context.close()
