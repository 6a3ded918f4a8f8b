"""Makes matplotlib's pictures lighter, with no change that a reader could see."""

import base64
import io
import re

from PIL import Image

COORDINATES = re.compile(rb' (?:d|x|y)="[^"]*"')
NEEDLESS_DIGITS = re.compile(rb"(?<=\.\d\d)\d+")  # those below a hundredth of a point
LONG_PATH = re.compile(rb' d="[^"]{5000,}"')  # so jagged that a tenth of a point is enough
HUNDREDTHS = re.compile(rb"(?<=\.\d)\d")
BITMAP = re.compile(rb'(?<=data:image/png;base64,)[^"]+')


def with_palette(bitmap: re.Match[bytes]) -> bytes:
    """A heat map or a cloud of points in 256 colours, which is as many as a colour map has."""
    image = Image.open(io.BytesIO(base64.b64decode(bitmap[0]))).convert("RGBA")
    smaller = io.BytesIO()
    if image.getchannel("A").getextrema() == (255, 255):
        image = image.convert("RGB")  # for which Pillow has a more faithful method
    image.quantize(256).save(smaller, "PNG", optimize=True)
    return min(bitmap[0], base64.b64encode(smaller.getvalue()), key=len)


def lighter(svg: bytes) -> bytes:
    if b"matplotlib.org" not in svg:  # another picture's unit may be larger than a point
        return svg
    svg = COORDINATES.sub(lambda numbers: NEEDLESS_DIGITS.sub(b"", numbers[0]), svg)
    svg = LONG_PATH.sub(lambda numbers: HUNDREDTHS.sub(b"", numbers[0]), svg)
    return BITMAP.sub(with_palette, svg)
