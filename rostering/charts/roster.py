"""One roster in figures: its penalties, hours, fair shares and cover."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import plotly.graph_objects as go
from django.utils.formats import date_format, get_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from rostering.charts.theme import AMBER, BRAND, SLATE, styled
from rostering.services.display.cover_rows import CoverRow
from rostering.services.display.table import Row, Table
from rostering.services.problem.sentences import TITLES
from solver_core.toolkit import FairShare

INK, RED = "#18242d", "#ac2420"
RULE_COLOURS = (BRAND, "#e0a33c", "#39467d", "#7fbfb4", "#b5567c", "#8b99a4", "#7a9a3b", "#9b7fd1")
RULE_PATTERNS = ("", "/", ".", "x")
ROW_PIXELS, MARGIN_PIXELS = 22, 110


@dataclass(frozen=True)
class Chart:
    title: str
    figure: dict[str, Any]
    height: int
    """In pixels. A chart with a bar for each nurse grows with the ward."""


def nurse_charts(table: Table, targets: Mapping[str, Mapping[str, float]]) -> list[Chart]:
    rows = table.rows

    def share(of: str, title: str) -> Chart:
        worked = [getattr(row.totals, of) for row in rows]
        aims = [targets.get(row.nurse.id, {}).get(of, _share(table, row, of)) for row in rows]
        return _against(title, rows, worked, aims, _("Fair share"))

    contracted = [row.totals.contracted_minutes for row in rows]
    hours = _against(
        _("Hours against the contract"),
        rows,
        [row.totals.minutes / 60 for row in rows],
        [minutes and minutes / 60 for minutes in contracted],
        _("Contract"),
    )
    return [
        _penalties(table),
        hours,
        share("nights", _("Nights against a fair share")),
        share("weekends", _("Weekends against a fair share")),
    ]


def _share(table: Table, row: Row, of: str) -> float | None:
    """The target that an imported ward's own rule gives."""
    rules = (rule for rule in table.problem.rules_of(row.nurse) if isinstance(rule, FairShare))
    return next((rule.target for rule in rules if rule.of == of), None)


def _penalties(table: Table) -> Chart:
    rows = sorted(table.rows, key=lambda row: -row.penalty)
    points = [*(table.score.nurses.get(row.nurse.id, {}) for row in rows), table.score.ward]
    names = [*(row.nurse.label for row in rows), _("Cover and pairs")]
    figure = go.Figure(layout={"barmode": "stack", "legend_traceorder": "normal"})
    rules = [rule for rule, total in table.points_by_rule.most_common() if total]
    for index, rule in enumerate(rules):
        turn, colour = divmod(index, len(RULE_COLOURS))
        marker = {"color": RULE_COLOURS[colour], "pattern_shape": RULE_PATTERNS[turn]}
        values = [each.get(rule) for each in points]
        figure.add_bar(**_series(str(TITLES[rule]), names, values), marker=marker)
    return _by_nurse(_("Penalty by nurse"), figure, names)


def _against(
    title: str,
    rows: Sequence[Row],
    worked: Sequence[float],
    aims: Sequence[float | None],
    aim: str,
) -> Chart:
    names, figure = [row.nurse.label for row in rows], go.Figure()
    figure.add_bar(**_series(_("Rostered"), names, worked), marker_color="#7fbfb4")
    if any(each is not None for each in aims):
        tick = {"symbol": "line-ns", "size": 14, "line": {"color": INK, "width": 3}}
        figure.add_scatter(**_series(aim, names, aims), mode="markers", marker=tick)
    return _by_nurse(title, figure, names)


def _series(name: str, names: Sequence[str], values: Sequence[float | None]) -> dict[str, Any]:
    # Nurses go by their place and not their name, or two with one name would share a bar.
    return {
        "name": name,
        "orientation": "h",
        "x": [value and round(value, 1) for value in values],
        "y": list(range(len(names))),
        "customdata": [_plain(each) for each in names],
        "hovertemplate": "%{customdata}: %{x}",
    }


def _by_nurse(title: str, figure: go.Figure, names: Sequence[str]) -> Chart:
    figure.update_yaxes(
        tickvals=list(range(len(names))),
        ticktext=[_plain(Truncator(name).chars(22)) for name in names],
        ticklabelstandoff=6,
        range=[len(names) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_xaxes(rangemode="tozero")
    figure.update_layout(showlegend=True, bargap=0.3)
    return Chart(title, styled(figure), MARGIN_PIXELS + ROW_PIXELS * len(names))


def cover_charts(table: Table) -> list[Chart]:
    return [_cover(table, row) for row in table.cover if any(row.cells)]


def _cover(table: Table, row: CoverRow) -> Chart:
    dates, figure = [day.date.isoformat() for day in table.days], go.Figure()
    for name, marker, part in (
        (
            _("Rostered"),
            {
                "color": table.styles[row.line.named[0]].colour,
                "line": {"color": SLATE, "width": 0.5},
            },
            "staffed",
        ),
        (_("Agency"), {"color": AMBER, "pattern_shape": "."}, "agency"),
        (_("Open"), {"color": RED, "pattern_shape": "/"}, "missing"),
    ):
        values = [cell and getattr(cell, part) for cell in row.cells]
        if any(values):
            figure.add_bar(x=dates, y=values, name=name, marker=marker)
    wanted = [cell and cell.wanted for cell in row.cells]
    line = {"color": INK, "shape": "hvh", "width": 2}
    figure.add_scatter(x=dates, y=wanted, name=_("Needed"), mode="lines", line=line)
    shown = table.days[:: -(-len(dates) // 5)]
    figure.update_xaxes(
        tickvals=[day.date.isoformat() for day in shown],
        ticktext=[date_format(day.date, "SHORT_MONTH_DAY_FORMAT") for day in shown],
        # plotly knows only English names of months.
        hoverformat=re.sub("[dmY]", r"%\g<0>", str(get_format("SHORT_DATE_FORMAT"))),
        showgrid=False,
    )
    most = max(max(cell.staffed + cell.agency, cell.wanted) for cell in row.cells if cell)
    figure.update_yaxes(range=[0, most + 0.5], dtick=most // 6 + 1, ticklabelstandoff=6)
    figure.update_layout(barmode="stack", hovermode="x unified", legend_traceorder="normal")
    return Chart(_("Cover by day: %(shift)s") % {"shift": row.title}, styled(figure), 230)


def _plain(text: str) -> str:
    return escape(text, quote=False)
