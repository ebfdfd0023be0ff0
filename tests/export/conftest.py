import shutil

import pytest


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML in a browser. The page may raise no error, and ask for nothing but itself."""
    context, faults = [], []

    def open_page(html, fragment="", **settings):
        path = tmp_path / f"page{len(context)}.html"
        path.write_bytes(html.encode())
        context.append(browser.new_context(offline=True, **{"viewport": {"width": 1200, "height": 800}} | settings))
        page = context[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((path.as_uri(), "data:")) or faults.append(request))
        page.goto(path.as_uri() + fragment)
        return page

    yield open_page
    for opened in context:
        opened.close()
    assert not faults
