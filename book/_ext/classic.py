"""Makes a classic script of our modules, because browsers refuse modules over file://."""

import re

# Lines that hold only a comment are a sixth of the download.
COMMENT = re.compile(r"^ *(//.*|/\*\*(?s:.*?)\*/)\n", re.M)


def script(*parts: str) -> str:
    return COMMENT.sub("", "\n".join(["(() => {", '"use strict";', *parts, "})();"]))
