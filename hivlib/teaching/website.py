"""All that ``book/_ext`` imports from hivlib, beyond the public names.

Each copy of the course holds its own ``book/_ext``, so these names must keep working. Copies of
version 1.1.0 import them from the modules below, which must therefore stay where they are.
"""

from ..views.javascript import source, styles
from .checker import problem_for, problems, recipe_for, released_number, scheme_for
from .pages import without_lost_links
from .problems import Problem, draw, problem_names
from .scheme import Scheme, scheme_of
from .typeset import for_mathjax
from .wording import WORDING

__all__ = [
    "WORDING",
    "Problem",
    "Scheme",
    "draw",
    "for_mathjax",
    "problem_for",
    "problem_names",
    "problems",
    "recipe_for",
    "released_number",
    "scheme_for",
    "scheme_of",
    "source",
    "styles",
    "without_lost_links",
]
