// Draws each chart when it first comes on show, since Plotly cannot size what is hidden.
function drawVisible() {
  for (const source of document.querySelectorAll(".figure > script, .timeline > script")) {
    const element = source.parentElement;
    if (element.closest("[hidden]")) continue;
    const content = JSON.parse(source.textContent);
    source.remove();
    if (element.matches(".timeline")) Timeline.mount(element, content);
    else Plotly.newPlot(element, content.data, { ...LAYOUT, ...content.layout }, CONFIG);
  }
}

const tabs = document.querySelectorAll("[role=tab]");
for (const chosen of tabs) {
  chosen.addEventListener("click", () => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab === chosen);
      document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    }
    drawVisible();
  });
}
drawVisible();

// Inside the service's page, the frame grows to fit the report.
if (parent !== window) {
  new ResizeObserver(() => parent.postMessage({ reportHeight: document.body.offsetHeight }, "*")).observe(
    document.body,
  );
}
