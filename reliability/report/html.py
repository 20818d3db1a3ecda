"""One HTML page with its figures inside."""

import base64
from collections.abc import Mapping
from importlib.resources import files

from reliability.report.page import Figure, Page, Table


def render(page: Page, drawings: Mapping[str, bytes], *, whole: bool = True) -> str:
    """`drawings` holds each figure's SVG by name. Unless `whole`, it is a part for another page to hold."""
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["figure"] = lambda block: isinstance(block, Figure)
    template = environment.from_string(files("reliability.report").joinpath("page.html").read_text("utf-8"))
    images = {name: base64.b64encode(svg).decode() for name, svg in drawings.items()}
    return template.render(page=page, images=images, whole=whole)
