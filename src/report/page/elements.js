// Builds the parts of the page. Scanned text only ever becomes a text node: no markup is made from strings.

const PAGE_SIZE = 100;

// Control characters, and those that reorder text, are spelled out as they are on a terminal.
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const printable = (text) => text.replace(UNPRINTABLE, (c) => `\\u{${c.charCodeAt(0).toString(16)}}`);

const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

function byteSize(bytes) {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}

// A child that is empty, false or absent is left out.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean).map((child) => (typeof child === "string" ? printable(child) : child)));
  return made;
}

function button(className, onClick, ...children) {
  const made = element("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

const badge = (text, tone = text) => element("span", `badge ${tone}`, text);

// Draws a page of `items` at a time, so that the size of the report does not matter.
function appendPaged(list, items, draw, from = 0) {
  const drawn = items.slice(from, from + PAGE_SIZE).map(draw);
  list.append(...drawn);
  const left = items.length - from - drawn.length;
  if (left === 0) return drawn;
  const showMore = () => {
    more.remove();
    const [first] = appendPaged(list, items, draw, from + PAGE_SIZE);
    first.tabIndex = -1; // The keyboard goes on from where the button was.
    first.focus();
  };
  const more = element("li", "more", button("", showMore, `Show more (${grouped(left)} left)`));
  list.append(more);
  return drawn;
}

function barOf(label, count, total, tone, onClick) {
  const fill = element("span", "fill");
  fill.style.width = `max(2px, ${(100 * count) / total}%)`;
  const name = element("span", "clipped", label);
  const track = element("span", "track", fill);
  return button(`bar ${tone}`, onClick, name, track, element("span", "count", grouped(count)));
}

function placeOf({ path, line, column, secret }) {
  return secret === null ? path : `${path}:${line}:${column}`;
}

function originNotes({ source, layer, version }) {
  return [source && source !== "." && `in ${source}`, layer && `layer ${layer}`, version && `version ${version}`];
}

const notesLine = (notes) => notes.some(Boolean) && element("p", "quiet", notes.filter(Boolean).join(" · "));

function drawPlace(finding) {
  const { commit, context, encodings, in_head: inHead } = finding.origin;
  const notes = [
    commit && `commit ${commit.id.slice(0, 12)} by ${commit.author} <${commit.email}>, ${commit.date.slice(0, 10)}`,
    inHead !== undefined && (inHead ? "still in HEAD" : "not in HEAD"),
    ...originNotes(finding.origin),
    context !== "main" && `context: ${context}`,
    encodings.length > 0 && `decoded from ${encodings.join(", then ")}`,
  ];
  const { before, secret, after } = finding;
  const excerpt = secret !== null && element("pre", "", before, element("mark", "", secret), after);
  return element("li", "place", element("code", "", placeOf(finding)), excerpt, notesLine(notes));
}

function describeValidation({ status, host, identity, scopes, reason }) {
  const pieces = [status, host && ` at ${host}`, identity && ` as ${identity}`, scopes && ` (${scopes.join(", ")})`];
  return [...pieces, reason && `: ${reason}`].filter(Boolean).join("");
}

// `revoke` is uscan's own text, never the scanned tree's.
function drawRevoke(revoke) {
  if (!revoke) return "Replace it wherever it is accepted: deleting it leaves it in history and in copies.";
  if (!revoke.startsWith("https://")) return revoke;
  return Object.assign(element("a", "", revoke), { href: revoke, target: "_blank", rel: "noreferrer" });
}

function drawUnfolded(findings) {
  const { rule, confidence, secret, secretId, origin } = findings[0];
  const checksum = origin.checksum ? `, ${origin.checksum} checksum` : "";
  const facts = [
    ["Status", origin.validation && describeValidation(origin.validation)],
    ["Revoke", drawRevoke(rule.revoke)],
    ["Rule", element("span", "", element("code", "", rule.id), `, ${confidence} confidence${checksum}`)],
    ["Secret id", secret !== null && element("code", "", secretId)],
  ];
  const terms = facts.flatMap(([name, value]) => (value ? [element("dt", "", name), element("dd", "", value)] : []));
  const places = element("ul");
  appendPaged(places, findings, drawPlace);
  return element("div", "unfolded", element("dl", "", ...terms), places);
}

function drawBadges(findings) {
  const { confidence, origin } = findings[0];
  const validity = origin.validation?.status;
  const inHistory = findings.every((finding) => finding.origin.in_head === false);
  return element(
    "span",
    "badges",
    validity && badge(validity),
    findings.some((finding) => finding.origin.in_head) && badge("in HEAD", "doubtful"),
    inHistory && badge("history only", "plain"),
    findings.every((finding) => finding.origin.context !== "main") && badge(origin.context, "plain"),
    confidence !== "high" && badge(`${confidence} confidence`, "plain"),
    findings.length > 1 && badge(counted(findings.length, "place"), "plain"),
  );
}

// The row of one secret, whose worst finding comes first.
function drawRow(findings, tick, namesSource) {
  const [worst] = findings;
  const { commit, source } = worst.origin;
  const where = [namesSource && source, placeOf(worst), commit?.date.slice(0, 10)].filter(Boolean).join(" · ");
  const what = element(
    "span",
    "",
    element("span", "title", worst.rule.title),
    " ",
    element("code", "", worst.secret?.split("\n")[0].slice(0, 80)),
    element("code", "clipped quiet", where),
  );
  const summary = element("summary", "", badge(worst.rule.severity), what, drawBadges(findings));
  const details = element("details", "", summary);
  const unfold = () => details.childElementCount === 1 && details.append(drawUnfolded(findings));
  summary.addEventListener("click", unfold); // Sooner than "toggle", which comes after the row has been drawn open.
  details.addEventListener("toggle", unfold);
  tick.setAttribute("aria-label", printable(`Tick ${worst.rule.title} in ${worst.path}`));
  return element("li", "row", tick, details);
}

function drawGap(gap) {
  const what = element("div", "", element("code", "", gap.path), notesLine([gap.message, ...originNotes(gap)]));
  return element("li", "gap", badge(gap.reason, gap.type === "error" ? "bad" : "plain"), what);
}
