// All that the desk asks of the server, and saying so when it gets no answer.

import { clockAt, day } from "./day.js";
import { byId, notify, say, swap } from "./elements.js";

const POLL_MS = 2000;
const PATIENCE_MS = 20_000;
const { token, amend: amendUrl, detail: detailUrl } = byId("desk").dataset;
const NO_ANSWER = "The server did not answer, so this may not have been done. Check the desk once it is back.";

let version = byId("day").dataset.version;
let heardAt = Date.now();
let show = () => {};
let isBusy = () => false;
let turn = Promise.resolve();
let wantedDetail = "";

class LoggedOut extends Error {}

async function ask(url, options = {}) {
  const headers = { "X-CSRFToken": token, "HX-Request": "true" };
  const response = await fetch(url, { headers, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS), ...options });
  if (response.status >= 500) throw new Error(response.statusText);
  return response;
}

async function parsed(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function showAge(error) {
  const notice = byId("stale");
  notice.hidden = !error;
  document.body.classList.toggle("stale", Boolean(error));
  if (!error) return void (heardAt = Date.now());
  const minutes = Math.floor((Date.now() - heardAt) / 60_000);
  const cause = error instanceof LoggedOut ? "You are logged out. Reload the page." : "The server cannot be reached.";
  const text = `${cause} This is the day as it was at ${clockAt(heardAt)}, ${minutes ? `${minutes} min` : "less than a minute"} ago.`;
  if (notice.textContent !== text) notice.textContent = text;
}

async function update(isOwnChange) {
  const query = new URLSearchParams(location.search);
  if (!isOwnChange) query.set("seen", version);
  const response = await ask(`?${query}`);
  if (response.headers.has("HX-Redirect")) return location.assign(response.headers.get("HX-Redirect"));
  if (!response.ok) throw new LoggedOut();
  if (response.status === 204) return;
  const page = await parsed(response);
  if (!isOwnChange && isBusy()) return; // Nothing shifts under a hand. The next poll brings it.
  const notices = [...page.getElementById("notices").children];
  if (notices.length) notify(notices);
  version = page.getElementById("day").dataset.version;
  show(page);
}

export function refresh(isOwnChange = true) {
  turn = turn.then(() => update(isOwnChange)).then(() => showAge(null), showAge);
  return turn;
}

export function follow(onUpdate, isHandAtWork) {
  [show, isBusy] = [onUpdate, isHandAtWork];
  const poll = async () => {
    if (!document.hidden) await refresh(false);
    setTimeout(poll, POLL_MS);
  };
  setTimeout(poll, POLL_MS);
  addEventListener("pageshow", ({ persisted }) => persisted && refresh(false));
}

// Resolves to whether the panel has changed.
export async function loadDetail(wanted) {
  const query = (wantedDetail = String(new URLSearchParams({ day: day.date, ...wanted })));
  const isEmpty = !Object.values(wanted).some(Boolean);
  const response = isEmpty ? null : await ask(`${detailUrl}?${query}`).catch(() => null);
  const content = response?.ok ? (await parsed(response)).body : document.createElement("div");
  if (query === wantedDetail) swap(byId("detail"), content);
  return query === wantedDetail;
}

export async function sendWish(wish) {
  try {
    const response = await ask(amendUrl, { method: "POST", body: JSON.stringify({ day: day.date, ...wish }) });
    return response.ok ? await response.json() : { refusal: "You are logged out, or may no longer plan. Reload the page." };
  } catch {
    return { refusal: wish.preview ? "The server does not answer, so the cost is unknown." : NO_ANSWER };
  }
}

export async function amend(wish) {
  let answer = await sendWish(wish);
  if (answer.question) answer = confirm(answer.question) ? await sendWish({ ...wish, confirmed: true }) : {};
  if (answer.done || answer.refusal) say(answer.done ?? answer.refusal, answer.done ? "success" : "error");
  await refresh();
}

// A form's view redirects, with a message. Resolves to false if it has a page to show in its place.
export async function post(url, body) {
  try {
    const response = await ask(url, { method: "POST", body });
    if (response.ok) return false;
    notify([]);
    if (response.status === 404) say("That is overtaken, and no longer there.", "error");
    if (response.status === 403) say("You are logged out, or may no longer plan. Reload the page.", "error");
  } catch {
    say(NO_ANSWER, "error");
  }
  await refresh();
  return true;
}
