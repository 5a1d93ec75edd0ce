"""Layers onto the page: the view, clicks and the legend."""

import copy
import html
import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import default_serialize

from core.output import palette
from core.output.camera import Camera
from core.output.palette import Color

from ..session import controls
from .layers import Row

# The server cannot know a map's width, so the subject is fitted to a window of 1024 pixels.
# A wider map shows more around it.
WIDTH, HEIGHT = 620, 520
# A style with nothing to fetch or draw. With none, Streamlit leaves out the zoom buttons.
NO_BASEMAP = 'data:application/json,{"version":8,"sources":{},"layers":[]}'
_SQUARE = "width:16px;height:12px;outline:1px solid #8886"
_DOT = "width:10px;height:10px;border-radius:50%;outline:1px solid #888"
_LINE = "width:16px;height:2px"


class _CompactDeck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        # pydeck indents its JSON, which makes a map five times the size.
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def _view(camera: Camera) -> pdk.ViewState:
    # Streamlit applies only the fields that differ from the last view, so a new place needs a
    # zoom of its own, or the user's would carry over.
    zoom = math.log2(camera.scale * 360 / 512) + camera.longitude * 1e-9
    return pdk.ViewState((camera.longitude + 180) % 360 - 180, camera.latitude, zoom)


def _a_turn_east(layer: pdk.Layer) -> pdk.Layer:
    """The same layer, 360° on.

    Shapes run on past -180°, but deck.gl wraps a view that is centered there to +180°, where it
    would find nothing.
    """
    twin = copy.copy(layer)
    twin.id = f"{layer.id}.east"
    twin.model_matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 360, 0, 0, 1]
    return twin


def show(
    layers: Sequence[pdk.Layer],
    camera: Camera,
    description: str,
    pick: Callable[[Row], None] | None = None,
    *,
    streets: bool = False,
    spans_180: bool = False,
) -> None:
    """The user's zoom lasts as long as the camera, and the map's place on the page, stay the same.

    So put whatever may come and go above a map into one container.
    """
    drawn = [layer for layer in layers if layer.data]
    key = f"map.{description}"
    for layer in drawn:
        if pick and layer.pickable:
            # Streamlit's own selection would dim the rest, and take a second click as an undo.
            # It forgets the selection when the layer's id changes; a new key would lose the view.
            layer.id = f"{layer.id}.{controls.turn(key)}"
    if spans_180:
        drawn += [_a_turn_east(layer) for layer in drawn]
    deck = _CompactDeck(
        drawn,
        initial_view_state=_view(camera),
        map_style=None if streets else NO_BASEMAP,
        # A text tooltip, never an HTML one: it may hold users' names.
        tooltip={"text": "{t}", "style": {"color": "white", "fontSize": "13px"}},
    )

    def picked(state: Mapping[str, Any]) -> None:
        for objects in state["selection"]["objects"].values():
            controls.renew(key)
            if pick:
                pick(objects[0])

    clicks: dict[str, Any] = {"on_select": controls.handing(key, picked)} if pick else {}
    st.pydeck_chart(deck, height=camera.height, alt=description, key=key, **clicks)


def legend(
    title: str,
    fills: Mapping[str, Color],
    lines: Mapping[str, Color] | None = None,
    dots: Mapping[str, Color] | None = None,
) -> None:
    items = [f'<b style="margin-right:0.5em">{html.escape(title)}:</b>']
    for colors, shape in ((fills, _SQUARE), (dots or {}, _DOT), (lines or {}, _LINE)):
        for label, color in colors.items():
            style = f"display:inline-block;vertical-align:middle;{shape};"
            style += f"background:{palette.css(color)}"
            item = f'<span style="{style}"></span> {html.escape(label)}'
            items.append(f'<span style="white-space:nowrap;margin-right:1em">{item}</span>')
    st.html(f"<small>{' '.join(items)}</small>")
