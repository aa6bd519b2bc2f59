const isPhone = matchMedia("(max-width: 640px)").matches;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch({ line, marker, fillcolor, fill, type, opacity }) {
  const made = element("i", {});
  if (type === "rect" || fill || marker) {
    made.className = "area";
    made.style.background = [marker?.color].flat()[0] ?? fillcolor;
    if (type === "rect") made.style.opacity = 2 * opacity;
  } else {
    const style = { dash: "dashed", longdash: "dashed", dashdot: "dashed", dot: "dotted" }[line?.dash];
    made.style.borderTop = `3px ${style ?? "solid"} ${line?.color}`;
  }
  return made;
}

// Below the chart and not in it, so that it takes no room from the lines.
function legend(chart, data, layout) {
  const [shown, more] = [element("div", { className: "legend" }), element("div", { className: "legend" })];
  data.forEach((trace, index) => {
    if (!trace.name || trace.showlegend === false) return;
    const box = element("input", { type: "checkbox", checked: trace.visible !== "legendonly" });
    box.onchange = () => Plotly.restyle(chart, { visible: box.checked || "legendonly" }, index);
    (box.checked ? shown : more).append(element("label", {}, box, swatch(trace), trace.name));
  });
  for (const shape of layout.shapes?.filter((each) => each.showlegend) ?? []) {
    shown.append(element("span", {}, swatch(shape), shape.name));
  }
  const summary = element("summary", {}, "More lines");
  return more.children.length ? [shown, element("details", {}, summary, more)] : [shown];
}

// Each range brings the limits of every axis, so that the lines fill the chart.
function rangeButtons(chart, ranges) {
  const buttons = ranges.map(({ name, limits, opens }) => {
    const button = element("button", { type: "button", ariaPressed: opens }, name);
    button.onclick = () => {
      for (const each of buttons) each.ariaPressed = each === button;
      Plotly.relayout(chart, structuredClone(limits));
    };
    return button;
  });
  return element("div", { className: "ranges" }, ...buttons);
}

const SPARE_COLOURS = ["#0f766e", "#a16207", "#be185d", "#4d7c0f", "#475569", "#1d4ed8", "#9a3412"];
for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout, ranges } = JSON.parse(chart.querySelector("script").textContent);
  data.filter((trace) => !trace.line?.color && !trace.marker).forEach((trace, index) => {
    trace.line = { ...trace.line, color: SPARE_COLOURS[index % SPARE_COLOURS.length] };
  });
  if (isPhone) {
    layout.font.size = 10;
    layout.margin = { l: 0, r: 4, t: 4, b: 0 };
    layout.dragmode = false; // a finger on the chart scrolls the page
  }
  if (ranges) chart.before(rangeButtons(chart, ranges));
  chart.after(...legend(chart, data, layout));
  Plotly.newPlot(chart, data, layout, { responsive: true, displayModeBar: false });
  // Plotly redraws too late for a printer, so the drawing is scaled to the paper instead.
  addEventListener("beforeprint", () => {
    for (const svg of chart.querySelectorAll(".main-svg")) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  });
  addEventListener("afterprint", () => chart.querySelectorAll(".main-svg").forEach((svg) => svg.removeAttribute("viewBox")));
}
