"""Project A's starter notebook: as it stands, with a new box, and on real countries."""

import nbformat
import pytest
from chapters import CHAPTERS, ROOT, cell_with, defined_by, printed, run, stderr, tagged, text_of

STARTER = ROOT / "notebooks" / "projects" / "a-one-country.ipynb"
COMPANION = ROOT / "notebooks" / "deeper" / "08-your-model.ipynb"


def changed(folder, code, *pairs):
    """A copy of the starter, with replacements in the cell that has this code."""
    notebook = nbformat.read(STARTER, 4)
    cell = cell_with(notebook.cells, code)
    for old, new in pairs:
        assert old in cell.source
        cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, folder / STARTER.name)
    return folder / STARTER.name


def before_the_fit(path):
    cells = nbformat.read(path, 4).cells
    early = [cell.source for cell in cells[1 : cells.index(cell_with(cells, "bounds = dict"))]]
    return defined_by(path, lambda cell: cell.source in early)


def assert_it_fits(notebook):
    assert stderr(notebook) == []
    error, miss, _, treated = printed(notebook.cells, "on_a_bound =")
    report = "".join(map(text_of, cell_with(notebook.cells, "on_a_bound =").outputs))
    assert error[0] < 5 and miss[1] < 20 and "on a bound: nothing" in report
    assert treated[1] == pytest.approx(treated[2], abs=8)


def test_it_starts_like_a_chapter_and_has_a_place_for_each_step():
    cells = nbformat.read(STARTER, 4).cells
    assert cells[0].source == nbformat.read(CHAPTERS[0], 4).cells[0].source
    steps = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown").split("\n## ")
    assert [step[0] for step in steps[2:]] == list("12345")
    assert all("**Your turn.**" in step for step in steps[1:])
    assert [len(cell.source.splitlines()) for cell in cells if tagged(cell, "data")] == [2]


def test_it_fits_south_africa_as_it_stands():
    assert_it_fits(run(STARTER))


def test_its_model_is_the_companions():
    ours = before_the_fit(STARTER)["model"]
    names = defined_by(COMPANION, lambda cell: "import Model" in cell.source)
    for tag in ["model", "judge"]:
        names = defined_by(COMPANION, lambda cell, tag=tag: tagged(cell, tag), names)
    theirs = names["falling"].with_values(**ours.parameters, **ours.initial)
    years = [10, 20, 40]
    assert ours.simulate(years).to_numpy() == pytest.approx(theirs.simulate(years).to_numpy(), 1e-4)


def test_a_new_box_needs_changes_only_to_the_model(tmp_path):
    """Splitting the treated into two like boxes must leave prevalence as it was."""
    split = changed(
        tmp_path,
        "Model.from_equations",
        ("N = S + I + T", "N = S + I + T + U"),
        ("r*I - mu*T", "r*I - (mu + 0.1)*T\n    U' = 0.1*T - mu*U"),
        ('I_3 T"', 'I_3 T U"'),
        ("boxes = dict(", "boxes = dict(U=0,"),
    )
    old, new = before_the_fit(STARTER), before_the_fit(split)
    assert new["model"].parameters["h"] == old["model"].parameters["h"]
    for quantity in ["prevalence", "treated", "deaths", "infections"]:
        before, after = (x["value"](x["model"], x[quantity], 2020) for x in [old, new])
        assert after == pytest.approx(before, rel=1e-4), quantity


def test_treatment_given_as_a_fraction_is_refused(tmp_path):
    with pytest.raises(AssertionError, match="in per cent"):
        before_the_fit(changed(tmp_path, "data = example", ("2018, 62", "2018, 0.62")))


@pytest.mark.parametrize(
    "series, advice",
    [
        ("example / 100", "If your file gives fractions"),
        ("example * 50000", "not percentages"),
        ("example.drop(2017)", "no gap"),
        ("example.loc[[2007, 2018]]", "at least 15"),
    ],
)
def test_a_series_that_would_mislead_is_refused_before_the_fit(tmp_path, series, advice):
    with pytest.raises(AssertionError, match=advice):
        before_the_fit(changed(tmp_path, "data = example", ("= example", f"= {series}")))


@pytest.mark.parametrize("country, treated", [("Kenya", 68), ("Ghana", 34)])
def test_changing_two_lines_runs_a_real_country(real_data, tmp_path, country, treated):
    file = str(real_data / "worldbank-hiv-prevalence-long.csv")
    path = changed(
        tmp_path,
        "data = example",
        ("data = example  # or: ", ""),
        ('"my-file.csv", "Kenya"', f"{file!r}, {country!r}"),
        ("2018, 62", f"2018, {treated}"),
    )
    assert_it_fits(run(path))
