"""`hivlib homework`: chooses the problems, and draws a paper for each student who has none."""

import json
from collections import Counter
from pathlib import Path

from .. import content
from ..checker import recipe_for
from ..pages import pages
from ..problems import Problem, draw, problem_names
from . import moodle, papers, record
from .files import as_csv, write_all
from .record import Homework, Paper
from .students import Student, plain, read_class

FROM_EACH_CHAPTER = 3  # problems, which is about half an hour's work
CANDIDATES = 5  # draws, of which a student gets the one whose answers fewest others share


def offered(notebooks: Path) -> dict[str, list[str]]:
    """Each lesson's problems, as its cell tagged `practice` names them."""
    found = {}
    paths = sorted(notebooks.glob("[0-9]*-*.ipynb"))
    if (notebooks.parent / "_toc.yml").is_file():  # a dropped chapter sets no homework
        listed = pages(notebooks.parent)
        paths = [path for path in paths if f"notebooks/{path.name}" in listed]
    for path in paths:
        for cell in json.loads(path.read_bytes())["cells"]:
            if "practice" in cell["metadata"].get("tags", []):
                lesson = path.name.split("-")[0].lstrip("0")
                found[lesson] = problem_names("".join(cell["source"]))
    return found


def of_chapters(chapters: list[str], notebooks: Path) -> list[str]:
    """Problems spread evenly through each chapter's own, which run from easy to hard."""
    lessons, chosen = offered(notebooks), []
    for chapter in chapters:
        if not (names := lessons.get(chapter.lower().strip(",").lstrip("0"))):
            raise ValueError(f"Chapter {chapter} has no problems. These do: {', '.join(lessons)}.")
        step = (len(names) - 1) / (FROM_EACH_CHAPTER - 1)
        chosen += [names[round(i * step)] for i in range(FROM_EACH_CHAPTER)]
    return chosen


def notebooks_in(course: Path | None) -> Path:
    """The lessons of the course that is named, or of the one that we are in, or of our own."""
    if course and not (course / "notebooks").is_dir():
        raise ValueError(
            f"{course} is not a copy of the course: it has no folder called notebooks."
        )
    around = [x for x in [Path.cwd(), *Path.cwd().parents] if any(x.glob("notebooks/keys/*.py"))]
    return (course or [*around, content.COURSE][0]) / "notebooks"


def opened(folder: Path, names: list[str], title: str | None) -> Homework:
    if not (folder / record.FILE).exists():
        if not names:
            raise ValueError("Choose the problems, with --chapters 2 3 or with --problems.")
        return Homework(title or "Modelling HIV: homework", names)
    homework = record.load(folder)
    if names not in ([], homework.problems) or title not in (None, homework.title):
        raise ValueError(
            f"{folder} already holds {homework.title!r}, with {', '.join(homework.problems)}. "
            "To add students to it, give only --students. For other work, choose a new folder."
        )
    return homework


def latecomers(homework: Homework, students: list[Student]) -> list[Student]:
    """Those with no paper yet. The others' papers gain whatever the list now says of them."""
    places = {paper.owner.aliases[0]: i for i, paper in enumerate(homework.papers)}
    listed = {student.aliases[0] for student in students}
    unclaimed = [i for alias, i in places.items() if alias not in listed]
    new = []
    for student in students:  # a list with other columns may still have the same people
        same = [i for i in unclaimed if could_be(student, homework.papers[i].owner)]
        place = places.get(student.aliases[0], same[0] if len(same) == 1 else None)
        if place is None:
            new.append(student)
        else:
            unclaimed = [i for i in unclaimed if i != place]
            paper = homework.papers[place]
            homework.papers[place] = Paper(merged(paper.owner, student), paper.problems)
    for owner in (homework.papers[i].owner for i in unclaimed):
        print(f"{owner.student!r} is not on this list, and keeps the paper that was set before.")
    return new


def could_be(one: Student, other: Student) -> bool:
    return one.aliases[0] in other.aliases or other.aliases[0] in one.aliases


def merged(old: Student, new: Student) -> Student:
    words = [set(map(plain, student.name.split())) for student in (old, new)]
    if all(words) and not set.intersection(*words):
        raise ValueError(
            f"{old.student!r} was {old.name!r}, and is {new.name!r} on this list. A student's "
            "number must not change, so delete any column that only counts the rows."
        )
    aliases = list(dict.fromkeys(old.aliases + new.aliases))
    return Student(old.student, new.name or old.name, aliases)


def rounded(problem: Problem) -> list[str]:
    """The answers to two digits, which is the least that passes."""
    return [f"{problem.title} {i} {x.answer:.2g}" for i, x in enumerate(problem.parts.values())]


def add_papers(homework: Homework, students: list[Student], notebooks: Path) -> None:
    taken = Counter(x for paper in homework.papers for own in paper.problems for x in rounded(own))
    recipes = {name: recipe_for(name, notebooks) for name in homework.problems}
    for student in students:
        seeds = [f"{homework.seed} {student.aliases[0]} {i}" for i in range(CANDIDATES)]
        chosen = []
        for name, recipe in recipes.items():
            draws = [draw(name, recipe, seed) for seed in seeds]
            chosen.append(min(draws, key=lambda each: sum(taken[x] for x in rounded(each))))
            taken.update(rounded(chosen[-1]))
        homework.papers.append(Paper(student, chosen))


def set_homework(
    folder: Path, class_list: Path, names: list[str], title: str | None, notebooks: Path
) -> None:
    homework = opened(folder, list(dict.fromkeys(names)), title)
    new = latecomers(homework, read_class(class_list))
    add_papers(homework, new, notebooks)
    answers: list[list[str | float]] = [
        [paper.owner.student, label, float(f"{key.answer:.6g}")]
        for paper in homework.papers
        for label, key in paper.questions()
    ]
    texts = papers.pages(homework)
    texts["answers.csv"] = as_csv([["student", "question", "answer"], *answers])
    texts["moodle.xml"] = moodle.bank(homework, notebooks)
    record.save(homework, folder)
    write_all(folder, texts)
    labels = ", ".join(label for label, _ in homework.papers[0].questions())
    print(f"{folder} has papers for {len(homework.papers)} students, of whom {len(new)} are new.")
    print(f"The problems are {', '.join(homework.problems)}.")
    print(f"Your form needs these questions: student, {labels}.")
    print("Hand out papers.html, or the files in papers/. Everything else holds the answers.")
