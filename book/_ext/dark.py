"""Gives a matplotlib picture dark colours too, which show when its address ends with #dark."""

import re

from hivlib.teaching import website

PAPER, INK = bytes.fromhex("14181e"), bytes.fromhex("e8eaed")
PAINT = re.compile(r"\b(fill|stroke): #([0-9a-f]{6})")
# The explorers' styles list the light palette, which is also the figures', and then the dark one.
BOTH = re.findall(r"--hiv-\d: #(\w+)", website.styles())
PALETTE = dict(zip(BOTH, BOTH[len(BOTH) // 2 :]))


def in_the_dark(colour: str) -> str:
    """Greys are turned over. A colour outside the palette, as in a colour map, stays as it is."""
    red, green, blue = bytes.fromhex(colour)
    if colour in PALETTE or not red == green == blue:
        return PALETTE.get(colour, colour)
    return bytes(round(ink + (paper - ink) * red / 255) for ink, paper in zip(INK, PAPER)).hex()


def with_dark_colours(svg: bytes) -> bytes:
    if b"matplotlib.org" not in svg:
        return svg
    text = svg.decode()
    paints = sorted({(kind, x) for kind, x in PAINT.findall(text) if in_the_dark(x) != x})
    # Variables reach into a marker's <use>, as a selector that starts at the root does not.
    values = "".join(f"--c{x}:#{in_the_dark(x)};" for x in sorted({x for _, x in paints}))
    uses = "".join(f'[style*="{k}: #{x}"]{{{k}:var(--c{x},#{x})!important}}' for k, x in paints)
    # A drawing program skips all of this. Black text has no fill of its own, and takes the root's.
    rules = f"@supports (--c:0){{:target{{{values}fill:#{INK.hex()}}}{uses}}}"
    text = text.replace("<svg ", '<svg id="dark" ', 1)
    return text.replace("</style>", f"{rules}</style>", 1).encode()
