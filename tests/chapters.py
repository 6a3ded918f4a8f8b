"""Runs a chapter with its solutions, and reads its prose and its outputs."""

import re
import runpy
from types import SimpleNamespace
from unittest import mock

import executions
import forks
import nbformat
import yaml
from executions import CODE as CODE
from executions import tagged as tagged

from course import ROOT

RUNS = ROOT / "_build" / "executed"
CHAPTERS = sorted(ROOT.glob("notebooks/*.ipynb"))
COMPANIONS = sorted(ROOT.glob("notebooks/deeper/*.ipynb"))
STARTERS = sorted(ROOT.glob("notebooks/projects/*.ipynb"))
NOTEBOOKS = CHAPTERS + COMPANIONS + STARTERS
KEY_FILES = sorted(ROOT.glob("notebooks/keys/*.py"))
CHECKED = re.compile(r'check\(\s*"([\w.]+)"')
NUMBER = re.compile(r"(?<![\w.])(\d{1,3}(?:,\d{3})+(?!\d)|\d+)(\.\d+)?(e[-+]?\d+)?")
NUMBERED = r"(?:\d+(?:\.\d+)*[a-z]?(?:, | and | to | or |–)?)+"
REFERENCE = re.compile(
    rf"\b(?:figure|table|exercise|section|theorem|lemma|equation|system|experiment)s? {NUMBERED}"
    r"|\(\d\.\d{1,2}[a-z]?\)|\]\([^)]*\)|`[^`]*`|\b(?:19|20)\d\d\b|\\\\\[\d+pt\]",
    re.I,
)


def pages(entry=None):
    """The names of the book's pages in reading order, nested ones included."""
    entry = entry or yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    own = [entry[key] for key in ("root", "file") if key in entry]
    below = [x for key in ("parts", "chapters", "sections") for x in entry.get(key, [])]
    return own + [name for child in below for name in pages(child)]


def page_of(path):
    return path.relative_to(ROOT).with_suffix("").as_posix()


def asked_in(path):
    cells = nbformat.read(path, 4).cells
    return [n for c in cells if tagged(c, "exercise") for n in CHECKED.findall(c.source)]


def content(name):
    """A file of keys or of printed results, such as keys/adu, as a module."""
    return SimpleNamespace(**runpy.run_path(str(ROOT / "notebooks" / f"{name}.py")))


def run(path):
    """A notebook with its outputs, and then the code of its solutions with theirs."""
    with mock.patch.object(executions, "AsyncKernelManager", forks.kernel_manager):
        notebook = executions.execute(path, RUNS)
    errors = [o for o in outputs(notebook, solutions=True) if o.output_type == "error"]
    assert not errors, "\n".join(errors[0].traceback)
    return notebook


def defined_by(path, wanted, names=None):
    """The names, and those that the wanted code cells add when they run in this process.

    No diagram is drawn, since the notebook's own run has drawn it.
    """
    names = dict(names or {})
    with mock.patch("hivlib.use_style"), mock.patch("hivlib.Model.diagram"):
        for cell in executions.code_cells(nbformat.read(path, 4)):
            if wanted(cell):
                exec(cell.source, names)
    return names


def outputs(notebook, solutions=False):
    cells = [c for c in notebook.cells if tagged(c, "solution") == solutions]
    return [output for cell in cells for output in cell.get("outputs", [])]


def stderr(notebook):
    everything = outputs(notebook) + outputs(notebook, solutions=True)
    return [output.text for output in everything if output.get("name") == "stderr"]


def marked_correct(notebook):
    """How many worked answers `check` accepts."""
    return sum(text_of(o).startswith("Correct") for o in outputs(notebook, solutions=True))


def nudged(notebook):
    """How many blank answers `check` asks for."""
    return sum("is waiting for you" in text_of(o) for o in outputs(notebook))


def text_of(output):
    if output.output_type == "stream":
        return output.text
    return output.data.get("text/latex") or output.data.get("text/plain", "")


def numbers_in(text):
    return [float(match[0].replace(",", "")) for match in NUMBER.finditer(text)]


def cell_with(cells, code):
    (cell,) = [cell for cell in cells if code in cell.source]
    return cell


def printed(cells, code):
    """The rows of numbers that the cell with this code prints."""
    lines = "".join(map(text_of, cell_with(cells, code).outputs)).splitlines()
    return [row for row in map(numbers_in, lines) if row]


def without_sentence(match):
    """A number in a comment or a sentence is not computed."""
    return "" if " " in match[0] else match[0]


def unsupported_numbers(notebook):
    """Numbers in the prose that no output or code gives, at the precision that the prose uses.

    Small whole numbers, years and cross-references are passed over, as is any number listed in
    the cell's `quoted` metadata: those are facts taken from a source, not results of ours.
    """
    known, missing = [], []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            code = re.sub(r'"[^"\n]*"|#.*', without_sentence, cell.source)
            known += numbers_in(code.replace("_0", "0"))
            for output in cell.outputs:
                if "<img" not in output.get("data", {}).get("text/html", ""):
                    known += numbers_in(text_of(output).replace(r" \cdot 10^{", "e"))
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            prose = CODE.sub("", cell.source)
        else:  # captions and alt text
            calls = re.findall(r"^show\(.*", cell.source, re.S | re.M)
            prose = " ".join(re.findall(r'(?<!f)"([^"\n]*)"', "".join(calls)))
        prose = REFERENCE.sub("", prose.replace("{,}", ",").replace(r"\%", "%"))
        for match in NUMBER.finditer(prose):
            value, after = float(match[0].replace(",", "")), prose[match.end() :]
            unit = re.match(r"%| million| billion|\s*\\times\s*10\^\{?(-?\d+)", after)
            if match[0] in cell.metadata.get("quoted", []) or not (match[2] or unit or value > 100):
                continue
            digits = match[1].replace(",", "")
            zeros = min(len(digits) - len(digits.rstrip("0")), max(len(digits) - 2, 0))
            slack = 0.5001 * 10.0 ** (1 - len(match[2]) if match[2] else zeros)
            scales = [1]
            if unit:
                named = {"%": 0.01, " million": 1e6, " billion": 1e9}
                scales.append(named.get(unit[0]) or 10.0 ** int(unit[1]))
            if not any(abs(x / scale - value) <= slack for x in known for scale in scales):
                missing.append(prose[max(match.start() - 30, 0) : match.end()])
    return missing
