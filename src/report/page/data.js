// Turns what html.cpp wrote into findings, and groups those by secret.

const SEVERITIES = ["critical", "high", "medium", "low"];
const CONFIDENCES = ["high", "medium", "low"];
const CONTEXTS = ["main", "test", "sample", "dependency"];
const VALIDITIES = ["active", "unknown", "unchecked", "inactive"];
const NOT_VALIDATED = "not validated";
const LOCAL = "local files";

function readReport() {
  const { summary, records } = JSON.parse(document.getElementById("data").textContent);
  const report = { summary, findings: [], errors: [], skips: [] };
  const rules = [];
  let path = "";
  for (const record of records) {
    if (typeof record === "string") {
      path = record;
    } else if (Array.isArray(record)) {
      const [rule, confidence, line, column, secret, secretId, fingerprint, before, after, origin] = record;
      report.findings.push({
        rule: rules[rule], confidence, path, line, column, secret, secretId, fingerprint, before, after, origin,
      });
    } else if (record.type === "rule") {
      rules.push(record);
    } else {
      (record.type === "error" ? report.errors : report.skips).push({ ...record, path });
    }
  }
  return report;
}

const validityOf = (finding) => finding.origin.validation?.status ?? NOT_VALIDATED;

// What findings can be counted and filtered by. Without `order`, the commonest value comes first.
const FACETS = [
  { name: "severity", title: "Severity", order: SEVERITIES, of: (finding) => finding.rule.severity },
  { name: "confidence", title: "Confidence", order: CONFIDENCES, of: (finding) => finding.confidence },
  { name: "context", title: "Context", order: CONTEXTS, of: (finding) => finding.origin.context },
  { name: "rule", title: "Rule", of: (finding) => finding.rule.id },
  { name: "source", title: "Source", of: (finding) => finding.origin.source ?? LOCAL },
  { name: "validation", title: "Validation", order: [...VALIDITIES, NOT_VALIDATED], of: validityOf },
];

// Pairs of a value and how many items have it.
function countBy(items, { of, order }) {
  const counts = new Map();
  for (const item of items) counts.set(of(item), (counts.get(of(item)) ?? 0) + 1);
  if (order) return order.filter((value) => counts.has(value)).map((value) => [value, counts.get(value)]);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

// Lower is worse. Only a verdict outranks severity: that nobody could be asked says nothing about a secret.
function rankOf(finding) {
  const verdict = { active: 0, inactive: 2 }[validityOf(finding)] ?? 1;
  const digits = [
    verdict,
    SEVERITIES.indexOf(finding.rule.severity),
    CONTEXTS.indexOf(finding.origin.context),
    CONFIDENCES.indexOf(finding.confidence),
    finding.origin.in_head === false ? 1 : 0,
  ];
  return digits.reduce((rank, digit) => rank * 10 + digit);
}

// Stable, so findings of one rank stay in the order of their paths.
function sortWorstFirst(findings) {
  for (const finding of findings) finding.rank = rankOf(finding);
  findings.sort((a, b) => a.rank - b.rank);
}

// One array of findings for each distinct secret, in the order in which they first occur.
function groupBySecret(findings) {
  const groups = new Map();
  for (const finding of findings) {
    // Where a whole file is the finding, only its path tells it from another.
    const key = finding.secret === null ? finding.fingerprint : finding.secretId;
    const group = groups.get(key);
    if (group) group.push(finding);
    else groups.set(key, [finding]);
  }
  return [...groups.values()];
}

function searchTextOf(finding) {
  if (finding.searchText === undefined) {
    const { rule, path, secret, secretId, fingerprint, origin } = finding;
    const { source, layer, version, commit, validation } = origin;
    const texts = [rule.id, rule.title, path, secret, secretId, fingerprint, source, layer, version];
    texts.push(commit?.id, commit?.author, commit?.email, validation?.identity);
    finding.searchText = texts.join(" ").toLowerCase();
  }
  return finding.searchText;
}

// `choices` pairs facets with the value wanted of each. Every word of `query` must occur.
function select(findings, choices, query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return findings.filter(
    (finding) =>
      choices.every(([facet, value]) => facet.of(finding) === value) &&
      words.every((word) => searchTextOf(finding).includes(word)),
  );
}

// A line for each fingerprint. They hold no part of a secret.
function baselineOf(findings) {
  const lines = new Map();
  for (const { rule, path, fingerprint } of findings) {
    lines.set(fingerprint, JSON.stringify({ type: "finding", rule: rule.id, path, fingerprint }) + "\n");
  }
  return [...lines.values()].join("");
}
