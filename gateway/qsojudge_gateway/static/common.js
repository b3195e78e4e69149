// What every page shares. Users' text is only ever set as textContent.
const { api: base, guard, offline, moscow } = document.body.dataset;
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const draftKey = `draft:${base}`;

export function address(route, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== "");
  return `${base}/${route}?${new URLSearchParams([...given, ["lang", document.documentElement.lang]])}`;
}

/** The API's answer. A refusal is thrown, with its sentence. */
export async function ask(route, { query, body } = {}) {
  const sending = body && { method: "POST", body: JSON.stringify(body), headers: { "content-type": "application/json", "x-guard": guard } };
  const answer = await fetch(address(route, query), sending).catch(() => Promise.reject(new Error(offline)));
  if (!answer.ok) throw new Error((await answer.json().catch(() => ({}))).detail ?? offline);
  return answer;
}

function line(text, kind) {
  return Object.assign(document.createElement("div"), { textContent: text, className: kind });
}

// fetch tells nothing of an upload's progress.
function upload(form) {
  const [file] = form.querySelector("[type=file]").files;
  const [bar, status, button] = ["progress", "[role=status]", "button"].map((each) => form.querySelector(each));
  const query = { name: file.name, ...Object.fromEntries(new FormData(form)) };
  if (query.received_at) query.received_at += ":00Z";
  const request = new XMLHttpRequest();
  request.open("POST", address(form.dataset.upload, query));
  request.setRequestHeader("x-guard", guard);
  request.setRequestHeader("content-type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
  request.upload.onload = () => status.replaceChildren(line(form.dataset.sent, "quiet"));
  request.onloadend = () => {
    const answer = request.response;
    [bar.hidden, button.disabled] = [true, false];
    if (request.status < 200 || request.status > 299) status.replaceChildren(line(answer?.detail ?? offline, "notice bad"));
    else location.assign(`${location.pathname}?done=saved`);
  };
  [bar.hidden, bar.value, button.disabled] = [false, 0, true];
  status.replaceChildren();
  request.send(file);
}

for (const form of all("[data-upload]")) {
  form.addEventListener("submit", (event) => { event.preventDefault(); upload(form); });
}

// The page stays while its form is being answered, and asks how far the work has come.
async function showProgress(form) {
  const bar = form.querySelector("progress");
  bar.parentElement.hidden = false;
  while (form.dataset.busy) {
    await new Promise((resolve) => setTimeout(resolve, 700));
    const progress = await ask(form.dataset.progress).then((answer) => answer.json(), () => null);
    if (progress) [bar.value, form.querySelector("[role=status]").textContent] = [progress.share, progress.message];
  }
  bar.parentElement.hidden = true;
}

// A double click would make a ruling or an edition twice, and lose the page that shows a new token.
addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (Date.now() - form.dataset.busy < (form.dataset.working ? 600_000 : 30_000)) event.preventDefault();
  else form.dataset.busy = Date.now();
  if (form.dataset.working) form.querySelector("[role=status]").textContent = form.dataset.working;
  if (form.dataset.progress && !event.defaultPrevented) showProgress(form);
});
addEventListener("pageshow", () => all("[data-busy]").forEach((form) => delete form.dataset.busy));

for (const zone of all("[data-drop]")) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => input.files.length && input.form.requestSubmit());
  document.addEventListener("dragover", (event) => { event.preventDefault(); zone.classList.add("over"); });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const one = new DataTransfer();
    one.items.add(event.dataTransfer.files[0]);
    input.files = one.files;
    input.form.requestSubmit();
  });
}

for (const button of all("[data-copy]")) {
  button.addEventListener("click", () => {
    document.getElementById(button.dataset.copy).select();
    // The Clipboard API is missing on a plain-HTTP address, as in a club's own network.
    if (document.execCommand("copy")) button.textContent = button.dataset.done;
  });
}

for (const input of all("[data-from-link]")) {
  if (location.hash) input.value = decodeURIComponent(location.hash.slice(1));
  history.replaceState(null, "", location.pathname + location.search);
}

// What was previewed or checked no longer holds once it is edited.
for (const form of all("[data-previewed]")) {
  form.addEventListener("input", () => form.querySelector("[data-preview]")?.remove());
}
for (const editor of all("[data-disables]")) {
  editor.addEventListener("input", () => (document.querySelector(`#${editor.dataset.disables} button`).disabled = true));
}

for (const editor of all("[data-grows]")) {
  editor.addEventListener("input", () => (editor.rows = editor.value.split("\n").length + 1));
}

// A table of inputs always has one free row. A field's name ends in its row's number.
for (const form of all("[data-rows]")) {
  const body = form.querySelector("tbody");
  body.addEventListener("input", ({ target }) => {
    if (!body.lastElementChild.contains(target) || body.rows.length >= form.dataset.rows) return;
    const row = body.lastElementChild.cloneNode(true);
    for (const input of all("input", row)) {
      input.name = input.name.replace(/\d+$/, body.rows.length);
      if (input.type === "checkbox") input.checked = input.defaultChecked;
      else input.value = "";
    }
    body.append(row);
  });
}

for (const input of all(".moment input")) {
  const beside = input.parentElement.appendChild(Object.assign(document.createElement("span"), { className: "quiet small" }));
  const show = () => {
    const format = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZone: "Europe/Moscow" };
    const moment = new Date(`${input.value}Z`);
    beside.textContent = input.value && !isNaN(moment) ? `${moment.toLocaleString(document.documentElement.lang, format)} ${moscow}` : "";
  };
  input.addEventListener("input", show);
  show();
}

// Ticking many. The desk replaces its parts, so nothing is bound to a box itself.
const boxes = (within = "body") => all(`${within} [form=picked]`);
let lastTicked;

function countTicked() {
  const bar = document.getElementById("picked"), count = new Set(boxes().filter((box) => box.checked).map((box) => box.value)).size;
  if (bar) bar.querySelector("output").value = count;
}

addEventListener("click", ({ target, shiftKey }) => {
  const tick = (some, checked) => {
    const values = new Set(some.map((box) => box.value)); // a line may stand twice on a page
    boxes().filter((box) => values.has(box.value)).forEach((box) => (box.checked = checked));
  };
  if (target.dataset.all) tick(boxes(target.dataset.all), target.checked ?? true);
  else if (target.matches("[form=picked]")) {
    const ends = [shiftKey && lastTicked?.isConnected ? lastTicked : target, target].map((box) => boxes().indexOf(box));
    tick(boxes().slice(Math.min(...ends), Math.max(...ends) + 1), target.checked);
    lastTicked = target;
  } else return;
  countTicked();
});
addEventListener("pageshow", countTicked);

// A typed draft holds personal data, so it goes once its log is accepted.
for (const notice of all("[data-accepted]")) {
  const draft = JSON.parse(localStorage.getItem(draftKey));
  if (draft?.header.CALLSIGN.trim().toUpperCase() === notice.dataset.accepted) localStorage.removeItem(draftKey);
}
