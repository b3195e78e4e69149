// The form for a paper log. It writes an Ermak log, which then goes the way of a pasted one.
import { all, draftKey } from "./common.js";

const form = document.getElementById("paper");
const [TIME, FREQUENCY, MODE, CALL, SENT, RECEIVED] = [0, 1, 2, 3, 4, 5];
const tables = { person: form.querySelector(".people tbody"), qso: form.querySelector(".qso tbody"), heard: form.querySelector(".heard tbody") };
const listens = () => Boolean(form.querySelector("[data-listens]:checked"));
const cells = (row) => all("input, select", row);
const values = (row) => cells(row).map((cell) => (cell.type === "checkbox" ? cell.checked : cell.value.trim()));
const isBegun = { person: (row) => row.some(Boolean), qso: (row) => row[TIME] || row[CALL] || row[RECEIVED] };
isBegun.heard = isBegun.qso;
const typed = (kind) => [...tables[kind].rows].map(values).filter(isBegun[kind]);

function addRow(kind, given = []) {
  const row = document.getElementById(kind).content.firstElementChild.cloneNode(true);
  given.forEach((value, at) => (cells(row)[at][typeof value === "boolean" ? "checked" : "value"] = value));
  tables[kind].append(row);
}

/** The exchange after this one. A serial may be joined to what stands before it. */
function following(sent) {
  const types = form.dataset.fields.split(" "), words = sent.split(/\s+/);
  const at = words.length === types.length ? types.indexOf("serial") : types.at(-1) === "serial" ? words.length - 1 : -1;
  if (at >= 0) words[at] = words[at].replace(/\d+$/, (digits) => String(+digits + 1).padStart(digits.length, "0"));
  return words.join(" ");
}

function carryOver(row) {
  const before = row.previousElementSibling && values(row.previousElementSibling);
  if (!before || isBegun.qso(values(row))) return;
  [[FREQUENCY, before[FREQUENCY]], [MODE, before[MODE]], ...(listens() ? [] : [[SENT, following(before[SENT])]])]
    .forEach(([at, value]) => (cells(row)[at].value = value));
}

function keepOneRowFree() {
  for (const [kind, table] of Object.entries(tables)) {
    if (!table.rows.length || isBegun[kind](values(table.lastElementChild))) addRow(kind);
  }
}

const header = () => Object.fromEntries(all("[data-tag]").map((field) => [field.dataset.tag, field.value.trim()]));

function save() {
  try {
    localStorage.setItem(draftKey, JSON.stringify({ header: header(), person: typed("person"), qso: typed("qso"), heard: typed("heard") }));
  } catch {
    const note = document.getElementById("draft");
    Object.assign(note, { textContent: note.dataset.unsaved, className: "problem error" });
  }
}

function restore() {
  let draft = null;
  try { draft = JSON.parse(localStorage.getItem(draftKey)); } catch { /* save() says so */ }
  for (const field of all("[data-tag]")) field.value = draft?.header[field.dataset.tag] ?? "";
  for (const kind of Object.keys(tables)) {
    tables[kind].replaceChildren();
    draft?.[kind]?.forEach((row) => addRow(kind, row));
  }
  keepOneRowFree();
}

/** A paper log has no dates: a QSO is on the first day on which its time lies in the contest, and follows the one before. */
function dated(times) {
  const [start, end] = [form.dataset.start, form.dataset.end].map(Date.parse), DAY = 864e5;
  let latest = start;
  return times.map((time) => {
    const digits = time.replace(/\D/g, "").padStart(4, "0");
    let moment = start - (start % DAY) + (digits.slice(0, 2) * 60 + +digits.slice(2, 4)) * 6e4;
    while (moment + DAY <= end && (moment < start || moment < latest - DAY / 4)) moment += DAY;
    if (moment <= end) latest = Math.max(latest, moment);
    return `${new Date(moment).toISOString().slice(0, 10)} ${time ? digits : "?"}`;
  });
}

function asErmak() {
  const tags = { CONTEST: form.dataset.contest, ...header() }, qsos = typed(listens() ? "heard" : "qso"), moments = dated(qsos.map((row) => row[TIME]));
  const person = (row) => row.slice(0, -1).map((value) => value.replaceAll(",", " ") || "?").join(", ") + (row.at(-1) ? ", тренер" : "");
  const stations = (row) => (listens() ? row.slice(CALL) : [tags.CALLSIGN, row[SENT], row[CALL], row[RECEIVED]]);
  const qso = (row, at) => [row[FREQUENCY], row[MODE], moments[at], ...stations(row)];
  return [
    "START-OF-LOG: 3.0",
    ...Object.entries(tags).filter(([, value]) => value).map(([tag, value]) => `${tag}: ${value}`),
    ...typed("person").map((row) => `OPERATORS: ${person(row)}`),
    ...qsos.map((row, at) => `QSO: ${qso(row, at).map((value) => value || "?").join(" ").toUpperCase()}`),
    "END-OF-LOG:",
  ].join("\n");
}

form.addEventListener("input", () => { keepOneRowFree(); save(); });
form.addEventListener("submit", () => (form.elements.text.value = asErmak()));
form.addEventListener("focusin", (event) => {
  const row = event.target.closest(".qsos tr");
  if (row && !row.contains(event.relatedTarget)) carryOver(row);
});
form.addEventListener("keydown", (event) => {
  const cell = event.target, row = cell.closest("tr");
  let next;
  if (event.key === "Enter" && cell.matches("input, select")) {
    const fields = all("input:not([type=hidden]), select", form).filter((field) => field.offsetParent), after = fields.slice(fields.indexOf(cell) + 1);
    next = after.find((field) => !(cell.closest(".qsos") && row.contains(field) && field.value)) ?? cell;
  } else if (row && cell.matches("input") && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    const other = event.key === "ArrowUp" ? row.previousElementSibling : row.nextElementSibling;
    next = other ? cells(other)[cells(row).indexOf(cell)] : cell;
  } else return;
  event.preventDefault();
  next.focus();
  next.select?.();
});
document.getElementById("erase").addEventListener("click", () => {
  if (!confirm(form.dataset.sure)) return;
  localStorage.removeItem(draftKey);
  restore();
});
// Another tab's typing must not be overwritten by this one's older copy.
addEventListener("storage", (event) => event.key === draftKey && restore());
restore();
