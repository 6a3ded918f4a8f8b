"""The built website's files."""

import re

import nbformat
from bs4 import BeautifulSoup
from chapters import NOTEBOOKS, page_of, pages


def test_links_lead_somewhere(site):
    assert (site / "index.html").exists()
    for name in pages():
        path = site / f"{name}.html"
        links = re.findall(r'<a [^>]*href="([^":#]+)[#"]', path.read_text(encoding="utf-8"))
        assert [link for link in links if not (path.parent / link).exists()] == []


def test_notebooks_can_be_downloaded_as_they_were_written(site):
    for path in NOTEBOOKS:
        download = f"_sources/{page_of(path)}.ipynb"
        assert f'../{download}"' in (site / f"{page_of(path)}.html").read_text(encoding="utf-8")
        assert nbformat.read(site / download, 4) == nbformat.read(path, 4)


def test_a_comma_is_tied_to_the_formula_before_it(site):
    page = BeautifulSoup((site / "notebooks/02-adu.html").read_bytes(), "html.parser")
    formulas = page.find_all("span", class_="math")  # `select` may pass over the terms' template
    stopped = [x for x in formulas if str(x.next_sibling)[0] in ".,"]
    assert stopped and all(x.parent["class"] == ["hiv-tie"] for x in stopped)
