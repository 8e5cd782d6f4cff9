"""Figures for plotly, a module a topic. `templates/components/chart.html` shows one."""
