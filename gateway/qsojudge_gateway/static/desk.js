// Keeps the desk up to date from the event feed. A part in which a judge is at work is left alone until they leave it.
import { address, all } from "./common.js";

const live = document.getElementById("live");
const inUse = (part) =>
  (part.contains(document.activeElement) && document.activeElement !== part) || part.querySelector("details[open], [form=picked]:checked") ||
  all("input:not([type=hidden], [type=checkbox])", part).some((input) => input.value !== input.defaultValue);
let stale = false, fetching = false;

async function refresh() {
  if (!stale || fetching || document.hidden) return;
  [stale, fetching] = [false, true];
  try {
    const answer = await fetch(location.href);
    if (!answer.ok) throw new Error(answer.statusText);
    const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
    for (const part of all("[data-live]")) {
      const twin = fresh.getElementById(part.id);
      if (!twin || twin.isEqualNode(part)) continue;
      if (inUse(part)) part.addEventListener("focusout", () => (stale = true), { once: true });
      else part.replaceWith(twin);
    }
  } catch {
    stale = true;
  }
  fetching = false;
}

function listen() {
  const feed = new EventSource(address("events"));
  const kinds = "contest.changed contest.arranged entry.changed file.set_aside results.updated flag.closed protest.filed protest.decided recording.changed recording.analysed";
  for (const kind of kinds.split(" ")) feed.addEventListener(kind, () => (stale = true));
  feed.onopen = () => { live.textContent = live.dataset.on; stale = true; };
  feed.onerror = () => {
    live.textContent = live.dataset.off;
    if (feed.readyState === EventSource.CLOSED) setTimeout(listen, 5000);
  };
}

listen();
setInterval(refresh, 1500);
setInterval(() => (stale = true), 30000); // work that has stopped sends no event
