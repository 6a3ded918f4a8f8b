"""The saved book from one edition to the next, the Home Screen, and the notebook's button."""

import json
import re
import runpy
import shutil
import tarfile
from contextlib import closing

import offline
import pytest
from chapters import ROOT
from PIL import Image
from playwright.sync_api import expect
from serving import expect_one_edition, save_the_book, serve

expect.set_options(timeout=30_000)
WELCOME, LONG = "book/welcome.html", "notebooks/long.html"
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="10"/>'
FAR_BELOW = """<a href="../_images/{0}" download>Save the figure</a>
<div style="height: 20000px"></div><img id="last" loading="lazy" src="../_images/{0}">"""


class Publisher:
    """Numbered editions of a site. Each has its own title, picture and file of the same name."""

    def __init__(self, built, site):
        self.built, self.site = built, site
        for name in json.loads((built / "offline.json").read_bytes())["files"]:
            if not re.search("woff-v2|tex/extensions", name):  # many files, and slow to save
                (site / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(built / name, site / name)

    def write(self, number):
        for picture in self.site.glob("_images/edition-*"):
            picture.unlink()
        (self.site / f"_images/edition-{number}.svg").write_text(PICTURE.format(number))
        (self.site / "_static/problems").mkdir(exist_ok=True)
        (self.site / "_static/problems/edition.js").write_text(str(number))
        text = (self.built / LONG).read_text(encoding="utf-8")
        text = text.replace("A long page", f"Edition {number}")
        text = text.replace("</article>", FAR_BELOW.format(f"edition-{number}.svg") + "</article>")
        (self.site / LONG).write_text(text, encoding="utf-8")

    def publish(self, number):
        self.write(number)
        shutil.copy(self.built / "_static/offline.js", self.site / "_static")
        shutil.copy(self.built / offline.WORKER.name, self.site)
        offline.write_list(self.site, "book/welcome")

    def publish_as_released(self, number):
        """With the script, the worker and the list of version 1.1.0, which is commit 60ee3e8."""
        self.write(number)
        with tarfile.open(ROOT / "tests/install/released/copy-1.1.0.tar.xz") as archive:
            for name in ["_ext/offline.py", "_ext/offline-worker.js", "_static/offline.js"]:
                contents = archive.extractfile(f"./book/{name}").read()
                (self.site / name.removeprefix("_ext/")).write_bytes(contents)
        for page in self.site.rglob("*.html"):
            page.write_bytes(offline.STAMP.sub(b"", page.read_bytes()))
        runpy.run_path(str(self.site / "offline.py"))["write_list"](self.site, "book/welcome")


@pytest.fixture
def host(small_site, tmp_path):
    return Publisher(small_site, tmp_path / "site")


@pytest.fixture(scope="module")
def browser(chromium, launch):
    """The whole browser. The headless shell can lose a request while any worker is replaced."""
    with closing(launch(chromium)) as browser:
        yield browser


@pytest.fixture
def page(browser):
    """A phone, whose browser can open a second tab."""
    with browser.new_context(viewport={"width": 390, "height": 800}) as context:
        yield context.new_page()


def fetched(page, path):
    return page.evaluate("(path) => fetch('../' + path).then((x) => x.text())", path)


def expect_the_picture(page, number):
    page.wait_for_function(
        """(width) => {
          const picture = document.querySelector("#last");
          picture?.scrollIntoView();
          return picture?.naturalWidth === width;
        }""",
        arg=number,
    )


def expect_news(page, words):
    expect(page.locator(".hiv-notice").get_by_text(words)).to_be_in_viewport(ratio=1)


def test_an_open_page_keeps_its_edition_and_a_phone_shows_the_news(page, host):
    host.publish(1)
    with serve(host.site) as address:
        save_the_book(page, address)
        host.publish(2)
        page.goto(address + LONG)
        expect_news(page, "A new edition is saved")
        host.publish(3)
        other = page.context.new_page()
        other.goto(address + WELCOME)
        expect_news(other, "A new edition is saved")
    other.reload()
    tools = page.context.new_cdp_session(page)
    tools.send("ServiceWorker.enable")
    tools.send("ServiceWorker.stopAllWorkers")  # as a browser does when it is idle
    expect_the_picture(page, 1)
    assert [fetched(tab, "_static/problems/edition.js") for tab in (page, other)] == ["1", "3"]
    page.get_by_role("button", name="Show the new edition").click()
    expect_the_picture(page, 3)
    expect_one_edition(page)


def test_a_page_that_stays_open_looks_again_and_an_earlier_edition_can_return(page, host):
    host.publish(1)
    with serve(host.site) as address:
        save_the_book(page, address)
        host.publish(2)
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        page.get_by_role("button", name="Later").click()
        expect(page.locator(".hiv-notice")).to_have_count(0)
        expect(page.get_by_role("button", name="Show the new edition")).to_be_visible()
        host.publish(1)
        other = page.context.new_page()
        other.goto(address + LONG)
        expect_news(other, "A new edition is saved")
    other.reload()
    expect_the_picture(other, 1)


def publish_with_one_page_late(host):
    """Publish edition 2, but leave one page as it was. Gives its file, and its new contents."""
    file = host.site / LONG
    old = file.read_bytes()
    host.publish(2)
    new = file.read_bytes()
    file.write_bytes(old)
    return file, new


def test_an_old_page_from_a_lagging_host_is_refused_and_added_lines_are_not(page, host):
    host.publish(1)
    with serve(host.site) as address:
        save_the_book(page, address)
        file, new = publish_with_one_page_late(host)
        page.reload()
        expect_news(page, "A new edition is not saved yet")
        file.write_bytes(new.replace(b"</body>", b"<p>From your host</p></body>"))
        page.get_by_role("button", name="Carry on saving").click()
        expect_news(page, "A new edition is saved")
    page.goto(address + LONG)
    expect_the_picture(page, 2)


def test_listing_a_site_again_changes_nothing(host):
    host.publish(1)
    before = (host.site / "offline.json").read_bytes()
    offline.write_list(host.site, "book/welcome")
    assert (host.site / "offline.json").read_bytes() == before


def update_with_the_released_script(page, address):
    page.goto(address + LONG)
    expect(page.get_by_text("A new edition is saved")).to_be_attached()


def test_a_book_saved_from_the_second_release_updates_and_keeps_the_answers(page, host):
    host.publish_as_released(1)
    with serve(host.site) as address:
        save_the_book(page, address)
        record = json.dumps({"version": 1, "answer": "1.3", "marked": True})
        page.evaluate("(x) => localStorage.setItem('hivlib-answer /courses/hiv/ 0.1', x)", record)
        host.publish(2)
        update_with_the_released_script(page, address)
        # The browser fetches the new worker by itself, but at a time of its own choosing.
        page.evaluate("""async () => {
          const registration = await navigator.serviceWorker.ready;
          await registration.update();
          while (registration.installing || registration.waiting)
            await new Promise((done) => setTimeout(done, 50));
        }""")
        expect_the_picture(page, 2)  # that script deleted picture 1, so the page opens again
    page.goto(address + WELCOME)
    expect(page.get_by_text("The whole book is saved")).to_be_visible()
    expect(page.locator("hiv-check")).to_have_attribute("data-correct", "true")
    expect_one_edition(page)


def test_an_old_page_that_the_second_release_saved_as_new_is_replaced(page, host):
    host.publish_as_released(1)
    with serve(host.site) as address:
        save_the_book(page, address)
        file, new = publish_with_one_page_late(host)
        update_with_the_released_script(page, address)
        assert "Edition 1" in fetched(page, LONG)
        file.write_bytes(new)
        page.goto(address + WELCOME)
        expect_news(page, "A new edition is saved")
    page.goto(address + LONG)
    expect_the_picture(page, 2)


def press_the_notebooks_button(page):
    page.get_by_role("button", name="Download this page").click()
    page.locator(".btn-download-source-button").click()


def test_the_notebooks_button_saves_a_file_with_or_without_a_connection(page, host):
    def assert_it_saves():
        with page.expect_download() as download:
            press_the_notebooks_button(page)
        assert download.value.suggested_filename == "long.ipynb"
        assert download.value.path().read_bytes() == notebook

    notebook = (host.site / "_sources/notebooks/long.ipynb").read_bytes()
    host.publish(1)
    with serve(host.site) as address:
        page.goto(address + LONG)
        assert_it_saves()
        save_the_book(page, address)
    page.goto(address + LONG)
    assert_it_saves()
    with page.expect_download() as download:
        page.get_by_role("link", name="Save the figure").click()
    assert download.value.path().read_text() == PICTURE.format(1)


def test_the_notebooks_button_says_when_it_cannot(page, small_site):
    with serve(small_site) as address:
        page.goto(address + LONG)
    press_the_notebooks_button(page)
    expect_news(page, "The file could not be downloaded")
    page.goto((small_site / LONG).as_uri())
    press_the_notebooks_button(page)
    expect_news(page, "from the book’s folder: _sources/notebooks/long.ipynb")


@pytest.mark.parametrize("promised", [False, True])
def test_a_reader_is_told_if_the_saved_book_may_be_deleted(page, host, promised):
    page.add_init_script(f"navigator.storage.persisted = async () => {json.dumps(promised)}")
    host.publish(1)
    with serve(host.site) as address:
        save_the_book(page, address)
    assert ("has not promised" in page.locator(".hiv-offline").inner_text()) != promised
    expect(page.get_by_role("button", name="Load answers from a file")).to_be_visible()


def test_the_book_can_go_on_the_home_screen(page, small_site):
    with serve(small_site) as address:
        page.goto(address + LONG)
        found = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert found["errors"] == []
    assert found["manifest"]["scope"] == address
    assert found["manifest"]["startUrl"] == address + WELCOME
    manifest = json.loads(found["data"])
    assert (manifest["name"], manifest["display"]) == ("Modelling HIV", "standalone")
    saved = json.loads((small_site / "offline.json").read_bytes())["files"]
    for icon, size in zip(manifest["icons"], [192, 512], strict=True):
        with Image.open(small_site / icon["src"]) as picture:
            assert picture.size == (size, size) and icon["src"] in saved
