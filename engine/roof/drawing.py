"""The roof with its quoted panels, as a picture for the proposal."""

import io
import math

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from engine.base.arrays import Floats
from engine.base.folders import RESOURCES
from engine.roof.picture import opened
from engine.roof.plan import Roof

SIZE = (1800, 860)
FINER = 2  # it is drawn this much larger, and shrunk to smooth its edges
MARGIN = 0.09  # of the picture, at each side
PAPER, TILES, INK, PANEL, FRAME = "#f3f5f8", "#dcd3c6", "#1d2733", "#14305c", "#c9d8ee"
SPARE, SPARE_FRAME = "#cfdcee", "#7f9cc4"  # in the editor, a panel that would fit and is not quoted


def roof_jpeg(roof: Roof, picture: str, panels: list[Floats]) -> bytes:
    """`panels` are each face's [N, 4, 2] corners."""
    corners = np.array([corner for face in roof.faces for corner in face.corners])
    size, (low, high) = np.array(SIZE) * FINER, (corners.min(axis=0), corners.max(axis=0))
    zoom = float((size * (1 - 2 * MARGIN) / (high - low)).min())
    start, end = (low + high) / 2 - size / zoom / 2, (low + high) / 2 + size / zoom / 2
    if photo := opened(picture):  # no blank beside it, unless the roof lies there
        start, end = np.maximum(start, np.minimum(low, 0)), np.minimum(end, np.maximum(high, photo.size))
    width, height = np.maximum((end - start) * zoom, FINER).astype(int).tolist()
    image = Image.new("RGB", (width, height), PAPER)
    if photo:
        box = (*start.tolist(), *end.tolist())
        image = photo.transform(image.size, Image.Transform.EXTENT, box, Image.Resampling.BILINEAR, fillcolor=PAPER)
    draw = ImageDraw.Draw(image, "RGBA")

    def shape(points: Floats, fill: str | None, outline: str, line: int) -> None:
        places = [tuple(each) for each in ((points - start) * zoom).tolist()]
        if fill:
            draw.polygon(places, fill)
        draw.line([*places, places[0]], outline, line, joint="curve")

    for face in roof.faces:
        shape(np.array(face.corners), None if photo else TILES, "white" if photo else INK, 5)
    for obstacle in roof.obstacles:
        shape(np.array(obstacle.corners), None if photo else "#aab2bc", "white" if photo else INK, 3)
    pixels_a_metre = zoom / (roof.metres_per_unit or 1.0)
    for panel in (each for face in panels for each in face):
        shape(panel, PANEL, FRAME, max(round(pixels_a_metre / 25), 1))
    _add_key(draw, image.size, roof.north_degrees, pixels_a_metre)
    image.reduce(FINER).save(file := io.BytesIO(), "JPEG", quality=88)
    return file.getvalue()


def _add_key(draw: ImageDraw.ImageDraw, size: tuple[int, int], north: float, pixels_a_metre: float) -> None:
    """North at the top right, and a scale at the bottom left."""
    font = ImageFont.truetype(io.BytesIO((RESOURCES / "fonts" / "Sarabun-Bold.ttf").read_bytes()), 56)
    centre = np.array([size[0] - 125, 125])
    up = np.array([math.sin(math.radians(north)), -math.cos(math.radians(north))])
    side = np.array([-up[1], up[0]])
    draw.circle(centre.tolist(), 100, "#ffffffd8")
    arrow = [centre + up * 25, centre - up * 75 + side * 30, centre - up * 52, centre - up * 75 - side * 30]
    draw.polygon([tuple(each) for each in arrow], INK)
    draw.text(tuple(centre + up * 60), "N", INK, font, anchor="mm")

    most = 0.15 * size[0] / pixels_a_metre
    metres = max(step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5) if step * 10.0**power <= most)
    end, foot = 60 + metres * pixels_a_metre, size[1] - 70
    draw.rounded_rectangle((30, foot - 45, end + 210, foot + 45), 14, "#ffffffd8")
    draw.line((60, foot, end, foot), INK, 10)
    draw.text((end + 20, foot), f"{metres:g} m", INK, font, anchor="lm")
