"""A run's penalty falling towards its bound."""

from typing import Any

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from rostering.charts.theme import AMBER, BRAND, styled
from rostering.models import Run

STEEP = 20
"""The first roster can be this many times worse than the last before the axis cuts it off."""


def progress_figure(run: Run) -> dict[str, Any]:
    points = [*run.progress, [run.seconds, run.penalty, run.lower_bound]]
    seconds, penalties, bounds = map(list, zip(*points, strict=True))
    figure = go.Figure()
    for name, values, line in (
        (_("Best roster so far"), penalties, {"color": BRAND, "width": 3, "shape": "hv"}),
        (_("No roster can be lower"), bounds, {"color": AMBER, "dash": "dash", "shape": "hv"}),
    ):
        figure.add_scatter(x=seconds, y=values, name=name, mode="lines", line=line)
    highest = max(filter(None, [*penalties, *bounds]), default=1)
    top = min(highest, STEEP * max(run.penalty or run.lower_bound, 1))
    last = run.time_limit if run.is_active else run.seconds
    figure.update_xaxes(title=_("Seconds"), range=[0, max(last, run.seconds, 0.1)])
    figure.update_yaxes(title=_("Penalty"), range=[-0.02 * top, 1.05 * top])
    figure.update_layout(hovermode="x unified")
    return styled(figure)
