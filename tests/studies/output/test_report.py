"""The report, laid out by a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from studies import run_case
from studies.output.headings import heading

pytestmark = pytest.mark.xdist_group("browser")

A4 = round(180 / 25.4 * 96)  # pixels between the margins
CLIPPED = """() => [...document.querySelectorAll("body *")].filter(each =>
    each.getBoundingClientRect().right > innerWidth + 0.5
    || (each.clientWidth && each.scrollWidth > each.clientWidth + 1)
).map(each => each.outerHTML.slice(0, 80))"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    folder = tmp_path_factory.mktemp("report")
    settings = {"contact": {"pair": "fast", "positions": 8, "torques": [f"{20 * n} N*m" for n in range(1, 9)]}}
    run_case("two-stage-driveline", folder, settings=settings | {"title": "W" * 200})
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.fetched = []
        page.on("request", lambda request: page.fetched.append(request.url))
        page.goto((folder / "report.html").as_uri())
        yield page


@pytest.mark.parametrize(("media", "width"), [("screen", 1280), ("print", A4)])
def test_nothing_is_clipped(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_nothing_is_fetched(page):
    assert [url for url in page.fetched if not url.startswith("data:")] == [page.url]


def test_the_answer_and_the_machine_come_first(page):
    text = page.inner_text("body")
    order = [text.index(words) for words in ("Highest Kv", "Number of teeth", "The driveline", "Mesh stiffness")]
    assert order == sorted(order)
    assert "rpm" in text[: order[1]]
    assert not [cell for cell in page.locator("table.data th").all_inner_texts() if "_" in cell]


def test_a_heading_is_in_words_with_its_unit():
    assert heading("ste_mean_um") == "Transmission error, mean (µm)"
    assert heading("load_N_per_mm") == "Load (N/mm)"
