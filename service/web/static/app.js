for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(chart.querySelector("script").textContent);
  Plotly.newPlot(chart, data, layout, { responsive: true, displayModeBar: false });
}

// Sent from here to show progress, and so that a refusal leaves the chosen files in place.
document.querySelector("#upload")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  const [progress, error, button] = ["progress", ".error", "button"].map((s) => form.querySelector(s));
  const request = new XMLHttpRequest();
  request.upload.onprogress = (sent) => (progress.value = sent.loaded / sent.total);
  request.onloadend = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    const reason = request.response?.querySelector(".error")?.textContent;
    error.textContent = reason ?? "The upload did not get through. Is the file over the size limit?";
    form.querySelector("details").open = true;
    [progress.hidden, error.hidden, button.disabled] = [true, false, false];
  };
  [progress.hidden, error.hidden, button.disabled] = [false, true, true];
  request.open("POST", form.action);
  request.responseType = "document";
  request.send(new FormData(form));
});
