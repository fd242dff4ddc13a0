// Fills the page in, and answers the reader.

const MOST_BARS = 5;
const byId = (id) => document.getElementById(id);
const report = readReport();
const hasManySources = report.findings.some(({ origin }) => origin.source !== report.findings[0].origin.source);
const menus = new Map(); // A <select> for each facet.
const ticked = new Set(); // Findings, so that ticking a filtered row accepts only the places that it shows.
let matching = []; // The findings that pass the filters.
let rowTicks = []; // Pairs of a row's checkbox and its findings.

function statusOf({ status, knows_totals: knowsTotals }) {
  const errors = counted(report.errors.length, "error");
  if (status === "interrupted") return ["bad", "Scan interrupted.", "The rest was not scanned."];
  if (status === "incomplete") return ["doubtful", "Scan incomplete.", `${errors} left something unchecked.`];
  if (!knowsTotals) return ["plain", "No error on record.", "A report made without --events does not list errors."];
  return ["good", "Scan complete.", "Every file was scanned, or skipped by choice."];
}

function drawOpening() {
  const { summary, findings } = report;
  const [tone, verdict, meaning] = statusOf(summary);
  byId("status").classList.add(tone);
  byId("status").append(element("b", "", verdict), " ", meaning);
  byId("unmasked").hidden = !summary.shows_secrets;
  byId("version").textContent = summary.version;

  const secrets = groupBySecret(findings);
  const active = secrets.filter(([worst]) => validityOf(worst) === "active").length;
  const found = `${counted(secrets.length, "distinct secret")} in ${counted(findings.length, "finding")}`;
  const headline = active > 0 ? `${grouped(active)} still active, of ${found}` : found;
  byId("headline").textContent = findings.length > 0 ? headline : "No findings";
  byId("secrets-tab").textContent = `Secrets (${grouped(secrets.length)})`;
  byId("extent").textContent = [
    summary.knows_totals && `${counted(summary.files_scanned, "file")} scanned (${byteSize(summary.bytes_scanned)})`,
    summary.suppressed > 0 && `${grouped(summary.suppressed)} suppressed`,
    report.skips.length > 0 && `${grouped(report.skips.length)} skipped`,
  ].filter(Boolean).join(" · ");
}

function drawChart(facet) {
  const counts = countBy(report.findings, facet);
  const chart = element("div", "chart", element("h2", "", `Findings by ${facet.name}`));
  chart.id = `chart-${facet.name}`;
  for (const [value, count] of counts.slice(0, MOST_BARS)) {
    const choose = () => {
      const menu = menus.get(facet);
      menu.value = menu.value === value ? "" : value;
      showTab(byId("secrets-tab"));
      refresh();
    };
    const hasTone = facet.name === "severity" || facet.name === "validation";
    const tone = value === NOT_VALIDATED ? "plain" : value;
    // Of a URL, the end tells most.
    const label = facet.name === "source" ? value.replace(/^\w+:\/\/[^/]*\/(?=.)/, "") : value;
    const bar = barOf(label, count, report.findings.length, hasTone ? tone : "", choose);
    bar.title = printable(value);
    Object.assign(bar.dataset, { facet: facet.name, value });
    chart.append(bar);
  }
  if (counts.length > MOST_BARS) chart.append(element("p", "quiet", `and ${grouped(counts.length - MOST_BARS)} more`));
  if (facet.name === "validation" && counts[0][0] === NOT_VALIDATED) {
    chart.append(element("p", "quiet", "Scan with ", element("code", "", "--validate"), " to learn which still work."));
  }
  return chart;
}

function drawMenu(facet) {
  const menu = element("select", "", new Option("All", ""));
  menu.id = `filter-${facet.name}`;
  for (const [value, count] of countBy(report.findings, facet)) {
    menu.append(new Option(`${printable(value)} (${grouped(count)})`, value));
  }
  menu.addEventListener("change", refresh);
  menus.set(facet, menu);
  return element("label", "", facet.title, menu);
}

function drawGaps() {
  const { errors, skips } = report;
  const byReason = (gaps) =>
    countBy(gaps, { of: (gap) => gap.reason }).map(([reason, count]) => `${grouped(count)} ${reason}`).join(", ");
  byId("gaps-tab").textContent = `Errors (${grouped(errors.length)}) and skips (${grouped(skips.length)})`;
  byId("errors-note").textContent = errors.length > 0 ? `These may hide secrets: ${byReason(errors)}.` : "None.";
  byId("skips-note").textContent = skips.length > 0 ? `Left out by choice: ${byReason(skips)}.` : "None.";
  appendPaged(byId("errors"), errors, drawGap);
  appendPaged(byId("skips"), skips, drawGap);
}

function showTicks(box, findings) {
  const count = findings.reduce((sum, finding) => sum + ticked.has(finding), 0);
  box.checked = count > 0 && count === findings.length;
  box.indeterminate = count > 0 && count < findings.length;
}

function setTicks(findings, on) {
  for (const finding of findings) {
    if (on) ticked.add(finding);
    else ticked.delete(finding);
  }
  for (const [box, shown] of rowTicks) showTicks(box, shown);
  showTicks(byId("tick-all"), matching);
  byId("download").disabled = ticked.size === 0;
  const amount = ticked.size > 0 ? ` for ${counted(ticked.size, "finding")}` : "";
  byId("download").textContent = `Download baseline lines${amount}`;
}

function drawTickableRow(findings) {
  const box = Object.assign(element("input"), { type: "checkbox" });
  box.addEventListener("change", () => setTicks(findings, box.checked));
  showTicks(box, findings);
  rowTicks.push([box, findings]);
  return drawRow(findings, box, hasManySources);
}

function refresh() {
  const choices = [...menus].filter(([, menu]) => menu.value !== "").map(([facet, menu]) => [facet, menu.value]);
  const query = byId("search").value;
  matching = select(report.findings, choices, query);
  const secrets = groupBySecret(matching);

  rowTicks = [];
  byId("rows").replaceChildren();
  appendPaged(byId("rows"), secrets, drawTickableRow);
  if (secrets.length === 0) {
    byId("rows").append(element("li", "empty quiet", report.findings.length > 0 ? "Nothing matches." : "No findings."));
  }
  byId("matching").textContent = `${counted(secrets.length, "secret")}, ${counted(matching.length, "finding")}`;
  byId("clear").hidden = choices.length === 0 && query === "";
  showTicks(byId("tick-all"), matching);
  for (const bar of document.querySelectorAll(".bar")) {
    bar.setAttribute("aria-pressed", byId(`filter-${bar.dataset.facet}`).value === bar.dataset.value);
  }
}

function clearFilters() {
  for (const control of [byId("search"), ...menus.values()]) control.value = "";
  refresh();
  byId("search").focus();
}

function download() {
  const lines = baselineOf(report.findings.filter((finding) => ticked.has(finding)));
  const href = URL.createObjectURL(new Blob([lines], { type: "application/jsonl" }));
  Object.assign(element("a"), { href, download: "uscan-baseline.jsonl" }).click();
}

const tabs = [byId("secrets-tab"), byId("gaps-tab")];

function showTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
}

function wireTabs() {
  for (const tab of tabs) {
    tab.addEventListener("click", () => showTab(tab));
    tab.addEventListener("keydown", ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const other = tabs.find((each) => each !== tab);
      showTab(other);
      other.focus();
    });
  }
}

// It follows the system until the reader chooses.
function wireTheme() {
  const root = document.documentElement;
  const setDark = (dark) => {
    root.dataset.theme = dark ? "dark" : "light";
    byId("theme").textContent = dark ? "Light theme" : "Dark theme";
  };
  const system = matchMedia("(prefers-color-scheme: dark)");
  setDark(system.matches);
  system.addEventListener("change", () => setDark(system.matches));
  byId("theme").addEventListener("click", () => setDark(root.dataset.theme !== "dark"));
}

wireTheme();
wireTabs();
sortWorstFirst(report.findings);
drawOpening();
if (report.findings.length > 0) {
  const charted = ["severity", "validation", "context", "source"];
  byId("charts").append(...charted.map((name) => drawChart(FACETS.find((facet) => facet.name === name))));
}
byId("filters").append(...FACETS.map(drawMenu));
drawGaps();
refresh();
if (report.findings.length === 0 && report.errors.length > 0) showTab(byId("gaps-tab"));
byId("search").addEventListener("input", refresh);
byId("clear").addEventListener("click", clearFilters);
byId("tick-all").addEventListener("change", ({ target }) => setTicks(matching, target.checked));
byId("download").addEventListener("click", download);
