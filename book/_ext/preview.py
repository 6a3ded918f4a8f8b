"""Builds only the pages named, into _build/preview: preview.py notebooks/02-adu.ipynb ..."""

import json
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def page_name(given: str) -> str:
    """A page's name in the contents, from its path with or without the suffix."""
    for suffix in ("", ".ipynb", ".md"):
        path = (ROOT / f"{given}{suffix}").resolve()
        if path.is_file() and path.suffix in (".ipynb", ".md") and path.is_relative_to(ROOT):
            return path.relative_to(ROOT).with_suffix("").as_posix()
    sys.exit(f"There is no page {given}. Give a path such as notebooks/02-adu.ipynb.")


def preview(pages: list[str], course: Path = ROOT) -> None:
    from jupyter_book.sphinx import build_sphinx

    build = course / "_build"
    first, *rest = dict.fromkeys(pages)
    contents: dict[str, object] = {"format": "jb-book", "root": first}
    if rest:
        contents["chapters"] = [{"file": page} for page in rest]
    build.mkdir(exist_ok=True)
    toc = build / "preview-toc.yml"
    toc.write_text(json.dumps(contents), encoding="utf-8")
    failed = build_sphinx(
        course,
        build / "preview",
        doctreedir=build / ".preview-doctrees",
        noconfig=True,
        path_config=course / "_config.yml",
        confoverrides={
            "external_toc_path": toc.as_posix(),
            "latex_individualpages": False,
        },
        freshenv=True,
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    if failed:
        sys.exit("The preview did not build. The warning or the failing cell is shown above.")
    for page in [first, *rest]:
        print((build / "preview" / f"{page}.html").as_uri())


if __name__ == "__main__":
    # jsonschema would spend seconds on this optional grammar, for a format that nothing here uses.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    preview([page_name(given) for given in sys.argv[1:]] or sys.exit(__doc__))
