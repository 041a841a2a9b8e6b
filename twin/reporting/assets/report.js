const cutting = inflate(document.getElementById("runs").textContent).json();
const overview = document.querySelector(".overview");
const tabs = [...document.querySelectorAll("[role=tab]")];

// Draws each part when it first comes on show, since Plotly cannot size what is hidden.
function drawVisible() {
  const isOnShow = (element) => !element.closest("[hidden], details:not([open])");
  for (const source of document.querySelectorAll(".figure > script, .timeline > script")) {
    const element = source.parentElement;
    if (!isOnShow(element)) continue;
    const content = JSON.parse(source.textContent);
    source.remove();
    if (element.matches(".timeline")) Timeline.mount(element, content);
    else Plotly.newPlot(element, content.data, { ...LAYOUT, ...content.layout }, CONFIG);
  }
  for (const card of [...document.querySelectorAll(".patterns[data-plan]")].filter(isOnShow)) {
    const { plan } = card.dataset;
    delete card.dataset.plan;
    cutting.then(({ patterns, plans }) => {
      const runs = plans[plan].map((run) => ({ ...patterns[run.place], ...run }));
      return new PatternBrowser(card, runs);
    });
  }
}

function turnTo(chosen) {
  for (const tab of tabs) {
    Object.assign(tab, { ariaSelected: tab === chosen, tabIndex: tab === chosen ? 0 : -1 });
    document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  drawVisible();
}

for (const [index, tab] of tabs.entries()) {
  tab.addEventListener("click", () => turnTo(tab));
  tab.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((index + step) % tabs.length);
    turnTo(next);
    next.focus();
  });
}

// The board and the orders' timeline have the same rows, so one filter serves both.
for (const card of document.querySelectorAll(".card:has(.board)")) {
  const [rows, bars] = [card.querySelectorAll(".board tbody tr"), card.querySelectorAll(".gantt li")];
  const [search, onlyLate] = card.querySelectorAll(".filter input");
  card.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const [index, row] of rows.entries()) {
      const matches = [...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
      row.hidden = !matches || (onlyLate.checked && !row.matches(".alert"));
      bars[index].hidden = row.hidden;
    }
  });
}

// Inside the service's page, the frame grows to fit the report, and the page may choose the plan in place of the tabs.
if (parent !== window) {
  const { classList } = document.documentElement;
  classList.add("embedded");
  new ResizeObserver(() => parent.postMessage({ reportHeight: document.body.offsetHeight }, "*")).observe(
    document.body,
  );
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || !data.plan) return;
    if (!classList.contains("steered")) {
      classList.add("steered");
      overview.open = false;
      document.querySelector("main").append(overview);
    }
    turnTo(tabs.find((tab) => tab.textContent === data.plan) ?? tabs[0]);
  });
}

document.addEventListener("toggle", drawVisible, true);
drawVisible();
