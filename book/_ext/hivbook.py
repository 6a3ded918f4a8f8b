"""A Sphinx extension that makes the course's pages live, light and free of outside requests."""

import re
from html import escape
from pathlib import Path
from typing import Any

import classic
import executions
from docutils import nodes
from legible import tied
from sphinx.application import Sphinx
from sphinx.config import Config

from hivlib.teaching import website

HERE = Path(__file__).parent
COMPANION = "/deeper/"
UNUSED = re.compile(
    "thebe|togglebutton|design-tabs|sphinx-design|toggleHint|toggleOpenOnPrint", re.I
)
# What maths.js asks MathJax for. Naming them in the page saves a slow connection three waits.
MATHJAX_PARTS = [
    "core",
    "input/tex",
    "output/chtml",
    "output/chtml/fonts/tex",
    "a11y/assistive-mml",
]
FOR_NOTEBOOKS = re.compile(
    r'<p class="hiv-run-again">.*?</p>|<div class="output text_html"><div></div></div>'
)
WHY_STILL = (
    '<p class="hiv-why-still">This is a still picture, because the sliders need JavaScript, '
    "which is off, restricted or too old in this browser.</p>"
)
# Holds that line back until the scripts have had their chance. The oldest browser can run this.
WHILE_LOADING = """document.documentElement.classList.add("hiv-loading");
addEventListener("DOMContentLoaded", function () {
  document.documentElement.classList.remove("hiv-loading");
});"""
# The theme chooses its colours only after the first paint, and so styles the page twice.
CHOOSE_COLOURS = """if (document.documentElement.dataset.mode === "auto")
  document.documentElement.dataset.theme =
    matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";"""


def configure(app: Sphinx, config: Config) -> None:
    # Sphinx would otherwise keep pages that quote an older hivlib, or name older scripts.
    extensions, static = map(executions.checksums, [HERE, HERE.with_name("_static")])
    keys = executions.own_keys(Path(app.srcdir, "notebooks"))
    toc = Path(app.srcdir, config.external_toc_path)
    contents = executions.checksum(toc) if toc.is_file() else ""
    config.hivlib_fingerprint = executions.digest(
        [executions.software_key(), extensions, keys, contents]
    )
    config.static_fingerprint = executions.digest(static)
    config.mathjax_path = "mathjax/startup.js"  # which loads only the parts that we use
    options = config.html_theme_options
    public = "github.com/" in (options.get("repository_url") or "")
    options["use_repository_button"] = options["use_issues_button"] = public
    hosts = {
        "binderhub_url": "https://mybinder.org",
        "colab_url": "https://colab.research.google.com",
    }
    chosen = {key: value for key, value in options.get("launch_buttons", {}).items() if value}
    options["launch_buttons"] = (
        hosts | chosen | {"notebook_interface": "jupyterlab"} if public else {}
    )


def write_scripts(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    script = classic.script(website.source(), "defineElement();")
    (static / "explorer.js").write_text(script, encoding="utf-8")
    (static / "explorer.css").write_text(website.styles(), encoding="utf-8")


def drop_lost_links(app: Sphinx, page: str, source: list[str]) -> None:
    """A lecturer may take any chapter out of the contents."""
    source[0] = website.without_lost_links(source[0], page, app.env.found_docs, Path(app.srcdir))


def drop_widget_state(app: Sphinx, doctree: nodes.document) -> None:
    """The pages run no widget manager, so the kernel's widget state would be dead weight."""
    files = getattr(app.env, "nb_metadata", {}).get(app.env.docname, {}).get("js_files", {})
    files.pop("ipywidgets_state", None)


def finish_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    def used(asset: Any) -> bool:
        return not UNUSED.search(f"{asset.filename} {asset.attributes.get('body', '')}")

    if "body" in context:
        context["body"] = tied(context["body"])
    for kind in ("script_files", "css_files"):
        context[kind][:] = filter(used, context[kind])


def add_explorers(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if "<hiv-explorer" in context.get("body", ""):
        body = FOR_NOTEBOOKS.sub("", context["body"])
        context["body"] = body.replace("</hiv-explorer>", f"{WHY_STILL}</hiv-explorer>")
        app.add_js_file(None, body=WHILE_LOADING, priority=100)
        app.add_js_file("explorer.js", defer="defer", priority=400)  # ahead of MathJax
        app.add_css_file("explorer.css", priority=400)


def add_maths(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if any(script.filename == "_static/mathjax/startup.js" for script in context["script_files"]):
        app.add_js_file("maths.js", defer="defer", priority=450)
        for part in MATHJAX_PARTS:
            address = context["pathto"](f"_static/mathjax/{part}.js", 1)
            link = f'<link rel="preload" as="script" fetchpriority="low" href="{address}">'
            context["metatags"] = f"{context.get('metatags', '')}\n{link}"


def name_folds(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The menu's arrow for a chapter's companion has no words for a screen reader."""
    if menu := context.get("generate_toctree_html"):

        def named(*arguments: Any, **options: Any) -> str:
            markup = str(menu(*arguments, **options))
            return markup.replace("<summary>", '<summary aria-label="Pages under this one">')

        context["generate_toctree_html"] = named


def pass_companions(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """From a lesson, "Previous" and "Next" lead to a lesson. A companion is optional."""
    relations = app.builder.relations  # type: ignore[attr-defined]
    if page not in relations or COMPANION in page:
        return
    for side, place in [("prev", 1), ("next", 2)]:
        other = relations[page][place]
        while other and COMPANION in other:
            other = relations[other][place]
        if other != relations[page][place]:
            title = other and escape(app.env.titles[other].astext())
            context[side] = other and {"link": context["pathto"](other), "title": title}


def switch_off_jekyll(app: Sphinx) -> None:
    """Without this file GitHub Pages drops every folder whose name starts with an underscore."""
    Path(app.outdir, ".nojekyll").touch()


def setup(app: Sphinx) -> dict[str, Any]:
    for extension in [
        "outputs",
        "prose",
        "exercises",
        "numbering",
        "cards",
        "code_switch",
        "opening",
        "sharing",
        "practice",
        "first_page",
        "legible",
        "searching",
        "home_screen",
        "downloads",
        "slides",
        "course_map",
        "terms",
        "lighten",
        "offline",
    ]:
        app.setup_extension(extension)
    app.add_config_value("hivlib_fingerprint", "", "env")
    app.add_config_value("static_fingerprint", "", "html")
    app.connect("config-inited", configure)
    app.connect("builder-inited", write_scripts)
    app.connect("builder-inited", switch_off_jekyll)
    app.connect("source-read", drop_lost_links)
    app.connect("doctree-read", drop_widget_state)
    app.connect("html-page-context", finish_page, priority=900)
    app.connect("html-page-context", add_explorers, priority=900)
    app.connect("html-page-context", name_folds, priority=900)
    app.connect("html-page-context", pass_companions)
    app.connect("html-page-context", add_maths, priority=900)
    app.add_js_file(None, body=CHOOSE_COLOURS, priority=100)
    app.add_css_file("design.css")
    app.add_css_file("course.css")
    app.add_js_file("course.js", defer="defer")
    app.add_js_file("place.js", defer="defer")
    return {"parallel_read_safe": True}
