"""The look that all charts share."""

from typing import Any

import plotly.graph_objects as go
from django.utils.formats import get_format

BRAND, SLATE, AMBER, GRID = "#0f6b6b", "#55636e", "#b4690e", "#e6eaed"


def styled(figure: go.Figure) -> dict[str, Any]:
    """The figure as data for the page. plotly reads tags in labels: escape users' text first."""
    figure.update_layout(
        template="none",
        separators=get_format("DECIMAL_SEPARATOR") + get_format("THOUSAND_SEPARATOR"),
        font={"family": "Inter, -apple-system, 'Segoe UI', Roboto, Arial", "color": SLATE},
        margin={"l": 56, "r": 16, "t": 8, "b": 44},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
    )
    figure.update_xaxes(gridcolor=GRID, zerolinecolor=GRID, automargin=True, fixedrange=True)
    figure.update_yaxes(gridcolor=GRID, zerolinecolor=GRID, automargin=True, fixedrange=True)
    return figure.to_plotly_json()
