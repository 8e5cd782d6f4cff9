// Draws each [data-chart] from the JSON script that it names, and again when htmx replaces that.
"use strict";

function drawCharts() {
  const config = { responsive: true, displayModeBar: false, showSendToCloud: false };
  for (const chart of document.querySelectorAll("[data-chart]")) {
    const source = document.getElementById(chart.dataset.chart);
    if (!source) continue;
    const { data, layout } = JSON.parse(source.textContent);
    Plotly.react(chart, data, layout, config);
  }
}

drawCharts();
document.addEventListener("htmx:afterSettle", drawCharts);
