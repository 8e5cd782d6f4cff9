"""The Django app: wards, their periods and rosters."""
