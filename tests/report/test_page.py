import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.browser import Browser, find_chromium

from lightkiln.report.page import Column, Figure, Page, Picture
from lightkiln.report.scatter import Axis, Dot, lay_out, pareto_front

MARKUP = """<b>"x"</b>' onload='alert(1)' </title></script>{{ 7 * 7 }}&amp;é"""

INSPECT = """
const all = (selector) => [...document.querySelectorAll(selector)];
const sortBy = (column) => {
  all("th button")[column].click();
  return all("tbody tr").map((row) => row.cells[0].textContent);
};
const input = document.querySelector(".slider input");
input.value = 20;
input.dispatchEvent(new Event("input"));
all(".enlarge").at(-1).click();
return {
  title: document.title,
  injected: all("b, [onload]").length,
  texts: all("h1, .subtitle, h2, p.bad, code, dt, dd, .axis").map((e) => e.textContent),
  alts: all("main img").map((image) => image.alt),
  widths: all("main img").map((image) => image.naturalWidth),
  orders: [sortBy(1), sortBy(1), sortBy(0)],
  clip: getComputedStyle(document.querySelector(".before")).clipPath,
  enlarged: document.querySelector("dialog").open,
  front: all(".on-front title").map((tip) => tip.textContent.split("\\n")[0]),
};
"""


def noise(width):
    return np.random.default_rng(width).integers(0, 256, (16, width, 3), np.uint8)


@pytest.fixture(scope="module")
def browser(require):
    return Browser(require(find_chromium(), "chromium"))


@pytest.fixture(scope="module")
def seen(browser, tmp_path_factory):
    page = Page(MARKUP, MARKUP)
    page.heading(MARKUP)
    page.text(MARKUP, "bad")
    page.code(MARKUP)
    page.figures([Figure(MARKUP, MARKUP, MARKUP)])
    rows = [["n10", 0.1], ["n2", None], ["n1", 0.09], ["n3", -2e-7]]
    page.table([MARKUP, Column("Error", ".1%"), "Text"], [[*row, MARKUP] for row in rows])
    page.image(Picture(noise(20), MARKUP, MARKUP))
    page.slider(Picture(noise(24), MARKUP, MARKUP), Picture(noise(24)[::-1], MARKUP))
    page.contact_sheet([Picture(noise(20), MARKUP), Picture(noise(28), MARKUP)])
    dots = [Dot(1, 5, MARKUP, MARKUP), Dot(2, 6, "beaten"), Dot(30, 1, "large")]
    page.scatter([*dots, Dot(3, math.nan, "failed")], Axis(MARKUP, log=True), Axis(MARKUP))
    path = tmp_path_factory.mktemp("report") / "page.html"
    page.write(path)
    return browser.evaluate(path, INSPECT)


def test_users_text_stays_text(seen):
    assert seen["injected"] == 0
    assert [seen["title"], *seen["texts"], *seen["alts"]] == [MARKUP] * 16


def test_tables_sort_by_value_with_missing_values_last(seen):
    rising, falling, by_name = seen["orders"]
    assert rising == ["n3", "n1", "n10", "n2"]
    assert falling == ["n10", "n1", "n3", "n2"]
    assert by_name == ["n1", "n2", "n3", "n10"]


def test_pictures_load_slide_and_enlarge(seen):
    assert seen["widths"] == [20, 24, 24, 20, 28]
    assert "80%" in seen["clip"]
    assert seen["enlarged"]


def test_the_plot_marks_its_front(seen):
    assert seen["front"] == [MARKUP, "large"]


def test_the_browser_check_notices_a_missing_file(browser, tmp_path):
    (tmp_path / "page.html").write_text('<title>t</title><body><img src="beside.png">')
    with pytest.raises(AssertionError, match=r"beside\.png"):
        browser.evaluate(tmp_path / "page.html", "return 1")


def test_a_repeated_picture_is_stored_once():
    page = Page("t")
    page.contact_sheet([Picture(noise(20), "a"), Picture(noise(20), "b")])
    assert page.html().count("data:image/jpeg") == 1


def test_numpy_numbers_and_undecodable_names_are_shown(tmp_path):
    page = Page("caf\udce9")
    page.table(["a", "b", "c"], [[np.int64(12000), np.float32(0.25), math.inf]])
    page.write(tmp_path / "page.html")
    cells = re.findall(r">([^<]*)</td>", (tmp_path / "page.html").read_text("utf-8"))
    assert cells == ["12,000", "0.25", "inf"]


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6))))
def test_the_front_is_what_nothing_beats(points):
    def beaten(p):
        return any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)

    assert sorted(pareto_front(points)) == [i for i, p in enumerate(points) if not beaten(p)]


@given(st.lists(st.floats(-(2.0**40), 2.0**40, width=32), max_size=6), st.booleans())
def test_dots_and_ticks_fall_inside_the_frame(values, log):
    plot = lay_out([Dot(v, v, "") for v in values], Axis("x", log=log), Axis("y"), pareto=True)
    left, right, top, bottom = plot.frame
    assert all(left < mark.x < right and top < mark.y < bottom for mark in plot.marks)
    assert 2 <= len(plot.x_ticks) <= 9
    assert all(left <= x <= right for x, _ in plot.x_ticks)
