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

// The board and the orders' timeline have the same rows, so one filter serves both.
for (const filter of document.querySelectorAll(".filter")) {
  const plan = filter.closest(".plan");
  const [rows, bars] = [plan.querySelectorAll(".board tbody tr"), plan.querySelectorAll(".gantt li")];
  const [search, onlyLate] = filter.querySelectorAll("input");
  filter.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const [index, row] of rows.entries()) {
      const matches = [...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
      row.hidden = !matches || (onlyLate.checked && !row.matches(".alert"));
      bars[index].hidden = row.hidden;
    }
  });
}

// Inside the service's page, the frame grows to fit the report.
if (parent !== window) {
  new ResizeObserver(() => parent.postMessage({ reportHeight: document.body.offsetHeight }, "*")).observe(
    document.body,
  );
}
