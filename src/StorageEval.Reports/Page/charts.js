// Draws the charts that Chart.cs describes. Those over time open on one week and zoom together.
(() => {
  const charts = JSON.parse(document.getElementById("charts").textContent, (key, value) => key === "y" ? value.map(y => y === "NaN" ? null : y) : value);
  const boxes = [...document.querySelectorAll(".chart")];
  const isOverTime = chart => (chart.kind === "Intervals" || chart.kind === "Levels") && chart.traces.length > 0;
  const isBars = chart => chart.kind === "Bars" || chart.kind === "StackedBars";
  // Names that do not fit side by side are read best down the page. Dates and numbers stay along the bottom.
  const isSideways = chart => isBars(chart) && chart.x.some(name => /\p{L}/u.test(name)) && chart.x.length * Math.max(...chart.x.map(name => name.length)) > 125;
  const xOf = (chart, trace) => trace.x ?? chart.x;
  // Plotly reads tags in labels, and names come from the user.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const palette = ["#1769aa", "#e08214", "#1b7f5c", "#b2334f", "#7b52ab", "#8c6d1f", "#2aa7b8", "#d571b4", "#5d7f1e", "#333d47", "#f0b429", "#7fb2e5"];

  // The week around the highest value of the first chart over time, or everything if the run is short.
  function openingRange() {
    const chart = charts.find(isOverTime);
    if (!chart) return undefined;
    const week = 7 * 24 * 3600 * 1000;
    const timeAt = index => Date.parse(xOf(chart, chart.traces[0]).at(index).replace(" ", "T") + "Z");
    const values = chart.traces[0].y;
    if (timeAt(-1) - timeAt(0) <= 2 * week || values.length < (timeAt(-1) - timeAt(0)) / week * 14) return undefined;
    const peak = timeAt(values.indexOf(Math.max(...values)));
    const from = Math.min(Math.max(peak - week / 2, timeAt(0)), timeAt(-1) - week);
    return [from, from + week].map(time => new Date(time).toISOString().slice(0, 16).replace("T", " "));
  }

  function heatMapOf(chart) {
    const z = chart.traces.map(row => row.y);
    const sorted = z.flat().filter(value => value !== null).sort((a, b) => a - b);
    // A few spikes would wash out every other hour.
    const usual = [0.01, 0.99].map(share => sorted[Math.round(share * (sorted.length - 1))]);
    const [low, high] = usual[0] < usual[1] ? usual : [sorted[0], sorted.at(-1)];
    const reach = Math.max(-low, high);
    const scale = low < -0.25 * high && high > 0
      ? { colorscale: [[0, palette[0]], [0.5, "#f7f7f7"], [1, palette[3]]], zmin: -reach, zmax: reach }
      : { colorscale: "Viridis", zmin: low, zmax: high };
    const isClipped = sorted[0] < scale.zmin || sorted.at(-1) > scale.zmax;
    const colorbar = { title: { text: plain(chart.unit) + (isClipped ? " (extremes clipped)" : ""), side: "right", font: { size: 12 } }, thickness: 12 };
    return [{ type: "heatmap", x: chart.x, y: chart.traces.map(row => row.name), z, ...scale, colorbar, hovertemplate: "%{x|%Y-%m-%d} %{y}: %{z}<extra></extra>" }];
  }

  function tracesOf(chart) {
    if (chart.kind === "HeatMap") return heatMapOf(chart);
    const size = chart.traces.some(trace => trace.y.length > 200) ? 4 : 7;
    let used = 0;
    return chart.traces.map(trace => {
      const color = trace.isReference ? "#9aa5b1" : palette[used++ % palette.length];
      const common = { name: plain(trace.name), y: trace.y, marker: { color, size } };
      // Bars stand at numbers, since two of them may share a name.
      if (isSideways(chart)) return { ...common, type: "bar", orientation: "h", x: trace.y, y: undefined };
      if (isBars(chart)) return { ...common, type: "bar" };
      if (chart.kind === "Histogram") return { ...common, type: "bar", x: trace.x };
      const mode = chart.kind === "Points" || trace.y.length === 1 ? "markers" : chart.kind === "Lines" && trace.y.length <= 30 ? "lines+markers" : "lines";
      return { ...common, x: xOf(chart, trace), mode, line: { color, width: 1.8, shape: chart.kind === "Intervals" ? "hv" : "linear" } };
    });
  }

  function namesAxis(chart) {
    const shorten = name => name.length > 48 ? `${name.slice(0, 24)}…${name.slice(-23)}` : name;
    const margin = Math.max(0, (5 - chart.x.length) / 4);
    const ends = [-0.5 - margin, chart.x.length - 0.5 + margin];
    const ticks = { tickvals: chart.x.map((_, index) => index), ticktext: chart.x.map(name => plain(shorten(name))), zeroline: false, showgrid: false };
    const step = Math.ceil(chart.x.reduce((length, name) => length + name.length + 3, 0) / 130);
    return isSideways(chart) ? { ...ticks, range: ends.reverse(), ticklabelstandoff: 6 }
      : { ...ticks, range: ends, tickvals: ticks.tickvals.filter(index => index % step === 0), ticktext: ticks.ticktext.filter((_, index) => index % step === 0) };
  }

  function horizontalAxis(chart, range) {
    if (isBars(chart)) return namesAxis(chart);
    if (chart.kind === "Hours") return { type: "category", dtick: 2 };
    if (chart.kind === "HeatMap") return chart.x.length <= 10 ? { type: "date", dtick: 24 * 3600 * 1000 } : { type: "date" };
    if (!isOverTime(chart)) return { type: chart.logX ? "log" : "linear" };
    const buttons = [{ count: 7, step: "day", label: "Week" }, { count: 1, step: "month", label: "Month" }, { step: "all", label: "Whole run" }];
    return { type: "date", range: range && [...range], rangeselector: range && { buttons } };
  }

  // Over many powers of ten, labels between them would crowd the axis.
  function logAxis(chart) {
    const powers = chart.traces.flatMap(trace => trace.y).filter(value => value > 0).map(Math.log10);
    return { type: "log", exponentformat: "power", minorloglabels: Math.max(...powers) - Math.min(...powers) > 2 ? "none" : "complete" };
  }

  function verticalAxis(chart) {
    if (chart.kind === "HeatMap") return { type: "category", dtick: 3 };
    return { title: { text: plain(chart.unit) }, ...(chart.logY ? logAxis(chart) : { type: "linear", exponentformat: "SI" }) };
  }

  function axes(chart, range) {
    const along = { ...horizontalAxis(chart, range), title: { text: plain(chart.xUnit) }, automargin: true };
    const across = { ...verticalAxis(chart), automargin: true };
    return isSideways(chart) ? { xaxis: across, yaxis: along } : { xaxis: along, yaxis: across };
  }

  charts.forEach((chart, index) => {
    const box = boxes[index];
    const barsInEach = chart.kind === "Bars" ? chart.traces.length : 1;
    if (isSideways(chart)) box.style.height = `${Math.max(320, 100 + chart.x.length * Math.max(20, 6 + 8 * barsInEach))}px`;
    const filename = chart.title.toLowerCase().replace(/[^\p{L}\d]+/gu, "-");
    box.parentElement.querySelector(".save").onclick = () => Plotly.downloadImage(box, { format: "svg", filename, width: box.clientWidth, height: box.clientHeight });
  });

  const range = openingRange();
  const timeBoxes = boxes.filter((_, index) => isOverTime(charts[index]));
  charts.forEach((chart, index) => Plotly.newPlot(boxes[index], tracesOf(chart), {
    font: { family: "system-ui, sans-serif", color: "#1d2733" },
    margin: { l: 70, r: 40, t: 40, b: 45 },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    modebar: { orientation: "v" },
    hovermode: chart.kind === "Points" || chart.kind === "HeatMap" ? "closest" : isSideways(chart) ? "y unified" : "x unified",
    barmode: chart.kind === "StackedBars" ? "relative" : "group",
    bargap: chart.kind === "Histogram" ? 0.03 : 0.25,
    ...axes(chart, range),
  }, {
    responsive: true,
    displaylogo: false,
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]],
  }));

  for (const box of timeBoxes) {
    box.on("plotly_relayout", () => {
      const shown = box.layout.xaxis.range;
      // Plotly.update raises no relayout event, so the charts do not echo each other.
      for (const other of timeBoxes.filter(other => other !== box))
        Plotly.update(other, {}, { "xaxis.range": [...shown] });
    });
  }
})();
