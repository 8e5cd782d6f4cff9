"""Arithmetic on dates."""

import calendar
import datetime as dt

DAY = dt.timedelta(days=1)


def days_from(first: dt.date, last: dt.date) -> list[dt.date]:
    """Both included."""
    return [first + day * DAY for day in range((last - first).days + 1)]


def month_end(date: dt.date) -> dt.date:
    return date.replace(day=calendar.monthrange(date.year, date.month)[1])
