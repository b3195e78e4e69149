// The listening room: one key each to play, mark and go on.
import { all, ask } from "./common.js";
import { drawSpectrogram } from "./spectrogram.js";

const room = document.getElementById("room");
const { recording, entry, state } = room.dataset;
const [canvas, audio, trouble] = ["canvas", "audio", "#trouble"].map((each) => room.querySelector(each));
const rows = all(".queue tbody tr");
const review = async (wait = 0) => (await ask(recording, { query: { wait } })).json();
let current, waveform, clip = null, turn = 0, marking = false;

function draw() {
  const { width, height } = Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
  const pen = canvas.getContext("2d"), style = getComputedStyle(room), unit = devicePixelRatio;
  const x = (seconds) => (seconds / canvas.dataset.seconds) * width;
  const fill = (colour, ...box) => { pen.fillStyle = style.getPropertyValue(colour) || colour; pen.fillRect(...box); };
  const span = ({ from, until }) => [x(from), Math.max(2 * unit, x(until - from) - unit)];
  if (current) fill("#cfdff3", span(current.dataset)[0], 0, span(current.dataset)[1], height);
  const strip = 12 * unit, lane = (height - strip) / (waveform?.peaks.length ?? 1);
  waveform?.peaks.forEach((peaks, channel) => peaks.forEach((peak, at) => {
    const tall = Math.max(unit, (peak / 100) * lane * 0.9);
    fill("#7d8898", x(at * waveform.step), strip + lane * (channel + 0.5) - tall / 2, Math.max(1, x(waveform.step)), tall);
  }));
  const colour = ({ marks, finding }) =>
    marks.includes("absent") || (!marks && finding === "not_found") ? "--bad" : marks || finding === "heard" ? "--accent" : "#b4bcc8";
  for (const { dataset } of rows.toReversed()) {
    const middle = (+dataset.from + +dataset.until) / 2, wide = Math.max(2 * unit, Math.min(x(6), 10 * unit));
    fill(colour(dataset), x(middle) - wide / 2, 0, wide, strip - 3 * unit);
  }
  if (clip) fill("--ink", x(clip.at + audio.currentTime), 0, unit, height);
}

async function load(query, at, row) {
  const mine = ++turn, sound = await (await ask(`${recording}/clip`, { query })).blob();
  if (mine !== turn) return;
  URL.revokeObjectURL(audio.src);
  [audio.src, clip] = [URL.createObjectURL(sound), { at, row }];
  await audio.play().catch(() => {}); // a later clip may cut it short
}

const listenAt = (at) => load({ at, seconds: 60 }, at, current);

function choose(row) {
  if (!row) return;
  current?.removeAttribute("aria-current");
  (current = row).setAttribute("aria-current", "true");
  document.getElementById("now").textContent = `${row.dataset.line}: ${row.dataset.text}`;
  draw();
  attempt(() => showMorse(row));
}

async function showMorse(row) {
  const box = document.getElementById("morse"), { line, part, mode } = row.dataset;
  box.hidden = mode !== "CW";
  if (box.hidden) return;
  const found = await (await ask(`${recording}/spectrogram`, { query: { line, part } })).json();
  if (row === current) drawSpectrogram(box, found);
}

function showWhatIsLeft() {
  const seconds = rows.filter(waiting).reduce((sum, { dataset }) => sum + (dataset.until - dataset.from), 0);
  document.getElementById("left").textContent = Math.ceil(seconds / 60);
}

function playCurrent() {
  const { line, part, channel, from } = current.dataset;
  return load({ line, part, channel }, +from, current);
}

function goTo(row) {
  audio.pause();
  if (!row) return undefined;
  choose(row);
  if (getComputedStyle(canvas.parentElement).position === "sticky") row.scrollIntoView({ block: "nearest" });
  return playCurrent();
}

const waiting = (row) => !row.dataset.marks && row.dataset.why !== "other";
const qso = () => ({ line: +current.dataset.line, part: current.dataset.part || null });
const actions = {
  play: () => (clip && clip.row === current ? (audio.paused ? audio.play() : audio.pause()) : current ? playCurrent() : listenAt(0)),
  next: () => goTo(current?.nextElementSibling),
  back: () => goTo(current?.previousElementSibling),
  async align() {
    if (!current || !clip) return;
    await ask(`${recording}/align`, { body: { ...qso(), at: clip.at + audio.currentTime } });
    await review(8);
    location.reload();
  },
};

async function mark({ mark: kind, evidence }) {
  if (!current || marking) return;
  const row = current;
  marking = true;
  try {
    const made = await (await ask(`${entry}/marks`, { body: { ...qso(), mark: kind, evidence: evidence && +evidence } })).json();
    row.dataset.marks = made.standing.join(" ");
    row.querySelector(".marks").textContent = made.standing.map((each) => room.querySelector(`[data-mark=${each}]`).dataset.words).join(", ");
    for (const { fault, count, exceeded } of made.counts) {
      const line = room.querySelector(`[data-fault=${fault}]`);
      line.querySelector(".count").textContent = count;
      line.classList.toggle("faulty", exceeded);
    }
  } finally {
    marking = false;
  }
  draw();
  showWhatIsLeft();
  if (kind !== "cleared" && row === current) await goTo(rows.slice(rows.indexOf(row) + 1).find(waiting));
}

async function attempt(action) {
  trouble.hidden = true;
  try { await action(); } catch (error) { Object.assign(trouble, { textContent: error.message, hidden: false }); }
}

async function followProgress() {
  const now = await review().catch(() => null), bar = document.getElementById("progress");
  const changed = now && (now.state !== state || String(now.has_log) !== room.dataset.hasLog);
  if (changed && (!audio || audio.paused)) return location.reload();
  if (now && bar) bar.value = now.progress;
  return setTimeout(followProgress, 2000);
}

if (["analysing", "transcribing"].includes(state) || room.dataset.hasLog === "false") followProgress();
if (canvas) {
  room.addEventListener("click", (event) => {
    const { do: action, mark: kind, at } = event.target.closest("button")?.dataset ?? {}, row = event.target.closest(".queue tbody tr");
    if (event.target === canvas) attempt(() => listenAt(Math.max(0, (event.offsetX / canvas.clientWidth) * canvas.dataset.seconds)));
    else if (action) attempt(actions[action]);
    else if (kind) attempt(() => mark(event.target.closest("button").dataset));
    else if (at) attempt(() => listenAt(Math.max(0, at - 3)));
    else if (row) attempt(() => goTo(row));
    if (event.detail && event.target !== audio) room.focus({ preventScroll: true }); // or Space would press that button again
  });
  document.addEventListener("keydown", (event) => {
    const name = event.key === " " ? "Space" : event.key, button = all("[data-key]").find((each) => each.dataset.key === name);
    const taken = event.target.matches("input, select, textarea, audio") || (name === "Space" && event.target.matches("button, summary"));
    if (!button || taken || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    button.click();
  });
  audio.addEventListener("timeupdate", draw);
  addEventListener("resize", draw);
  choose(rows.find(waiting) ?? rows[0]);
  showWhatIsLeft();
  attempt(async () => { waveform = await (await ask(`${recording}/waveform`)).json(); draw(); });
}
