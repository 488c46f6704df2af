// Draws the charts that Chart.cs describes. Those over time open on one week and zoom together.
(() => {
  const charts = JSON.parse(document.getElementById("charts").textContent);
  const boxes = [...document.querySelectorAll(".chart")];
  const isOverTime = chart => chart.kind === "Intervals" || chart.kind === "Levels";
  // Plotly reads tags in labels, and names come from the user.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  // The week around the highest value of the first chart over time, or everything if the run is short.
  function openingRange() {
    const chart = charts.find(isOverTime);
    if (!chart) return undefined;
    const week = 7 * 24 * 3600 * 1000;
    const timeAt = index => Date.parse(chart.x.at(index).replace(" ", "T") + "Z");
    if (timeAt(-1) - timeAt(0) <= 2 * week) return undefined;
    const values = chart.traces[0].y;
    const peak = timeAt(values.indexOf(Math.max(...values)));
    const from = Math.min(Math.max(peak - week / 2, timeAt(0)), timeAt(-1) - week);
    return [from, from + week].map(time => new Date(time).toISOString().slice(0, 16).replace("T", " "));
  }

  function tracesOf(chart) {
    const colours = ["#1769aa", "#e08214", "#1b7f5c"];
    return chart.traces.map(trace => {
      const color = trace.isReference ? "#9aa5b1" : colours.shift();
      const common = { name: trace.name, y: trace.y };
      // Bars stand at numbers, since two of them may share a name.
      return chart.kind === "Bars"
        ? { ...common, type: "bar", marker: { color } }
        : { ...common, x: chart.x, mode: chart.x.length > 1 ? "lines" : "markers", line: { color, width: 1.8, shape: chart.kind === "Intervals" ? "hv" : "linear" } };
    });
  }

  function horizontalAxis(chart, range) {
    if (chart.kind === "Bars") return { tickvals: chart.x.map((_, index) => index), ticktext: chart.x.map(plain), automargin: true };
    if (chart.kind === "Hours") return { type: "category", dtick: 2 };
    const buttons = [{ count: 7, step: "day", label: "Week" }, { count: 1, step: "month", label: "Month" }, { step: "all", label: "Whole run" }];
    return { type: "date", range: range && [...range], rangeselector: range && { buttons } };
  }

  const range = openingRange();
  const timeBoxes = boxes.filter((_, index) => isOverTime(charts[index]));
  charts.forEach((chart, index) => Plotly.newPlot(boxes[index], tracesOf(chart), {
    font: { family: "system-ui, sans-serif", color: "#1d2733" },
    margin: { l: 70, r: 10, t: 40, b: 45 },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    hovermode: "x unified",
    xaxis: horizontalAxis(chart, range),
    yaxis: { title: { text: plain(chart.unit) }, automargin: true },
  }, { responsive: true, displayModeBar: false }));

  for (const box of timeBoxes) {
    box.on("plotly_relayout", () => {
      const shown = box.layout.xaxis.range;
      // Plotly.update raises no relayout event, so the charts do not echo each other.
      for (const other of timeBoxes.filter(other => other !== box))
        Plotly.update(other, {}, { "xaxis.range": [...shown] });
    });
  }
})();
