// Moving the selection, by dragging or by keyboard, with its cost shown before it is dropped.

import { filterLanes, reveal } from "./boards.js";
import { byId, counted, isShown, make } from "./elements.js";
import { amend, sendWish } from "./server.js";
import { chosen, select, selected } from "./view.js";

const PAUSE_MS = 90; // So that passing over a vehicle asks nothing.
const UNPLANNED = { row: byId("unplanned") };
const marker = make("span", { className: "gap" });
const verdict = byId("verdict");

// A target is a row, with a `gap` if the place among its movable visits is chosen too.
let move = null;

export const isMoving = () => Boolean(move);
export const isDragging = () => Boolean(move?.isDragged);

export function wishAbout(kind, { orders, items } = chosen()) {
  const seen = items.filter((item) => item.order).map((item) => [item.order.reference, item.lane?.name ?? ""]);
  return { kind, references: orders.map((order) => order.reference), seen: Object.fromEntries(seen) };
}

const step = (stop) => ({ reference: stop.order.reference, action: stop.action });

function gapsOf(row) {
  const chips = row.querySelectorAll(".visit");
  const visits = row.entry.visits.map((visit, at) => ({ visit, chip: chips[at] }));
  const end = chips.length ? chips[chips.length - 1].offsetLeft + chips[chips.length - 1].offsetWidth + 2 : 4;
  const open = visits.filter(({ visit }) => !visit.state);
  return [...open.map(({ visit, chip }) => ({ visit, x: chip.offsetLeft - 1, middle: chip.offsetLeft + chip.offsetWidth / 2 })), { x: end, middle: Infinity }];
}

const canChoosePlace = () => !move.cargo.vehicle && !move.cargo.unplanned.length;

// The wish, and what to call it. None if dropping there would change nothing.
function intent({ row, gap }) {
  const { cargo } = move;
  const lane = row.entry;
  if (cargo.vehicle) {
    const wish = { kind: "swap", vehicle: cargo.vehicle.name, other: lane?.name };
    return lane && lane.name !== cargo.vehicle.name && [wish, `Swap ${cargo.vehicle.label} and ${lane.label}`];
  }
  const what = cargo.orders.length === 1 ? cargo.orders[0].reference : counted(cargo.orders.length, "order");
  if (!lane) return cargo.lanes.length > 0 && [wishAbout("unplan", cargo), `Unplan ${what}`];
  if (gap === undefined) return [{ ...wishAbout("place", cargo), vehicle: lane.name }, `${what} on ${lane.label}, where it fits best`];
  const next = gapsOf(row)[gap].visit;
  const moved = cargo.items.toSorted((a, b) => a.start - b.start || a.lane.stops.indexOf(a) - b.lane.stops.indexOf(b));
  const wish = { ...wishAbout("move", cargo), stops: moved.map(step), vehicle: lane.name, before: next ? step(next.stops[0]) : null };
  return [wish, `${what} on ${lane.label}, ${next ? `before ${next.place.label}` : "last"}`];
}

function tell(title, answer) {
  const faults = [answer.refusal, ...(answer.faults ?? [])].filter(Boolean);
  const kept = answer.cost && !faults.length && "It breaks no rule.";
  const lines = [answer.cost ?? answer.note, kept, ...faults.slice(0, 4), faults.length > 4 && `And ${faults.length - 4} more.`];
  verdict.className = faults.length ? "bad" : answer.cost ? "good" : "";
  verdict.replaceChildren(make("strong", {}, title), ...lines.filter(Boolean).map((line) => make("p", {}, line)));
  verdict.hidden = false;
  keepNear(move.spot);
}

function keepNear(spot) {
  move.spot = spot;
  const left = Math.min(spot.x + 16, innerWidth - verdict.offsetWidth - 8);
  const isBelow = spot.y + 24 + verdict.offsetHeight < innerHeight;
  verdict.style.translate = `${Math.max(0, left)}px ${isBelow ? spot.y + 20 : spot.y - 20 - verdict.offsetHeight}px`;
}

function aim(target) {
  if (move.target && move.target.row === target?.row && move.target.gap === target.gap) return;
  move.target?.row.classList.remove("target");
  marker.remove();
  clearTimeout(move.timer);
  const current = Object.assign(move, { target });
  const [wish, title] = (target && intent(target)) || [];
  if (target?.gap !== undefined) {
    marker.style.left = `${gapsOf(target.row)[target.gap].x}px`;
    target.row.querySelector(".track").append(marker);
  }
  target?.row.classList.add("target");
  if (!wish) return tell("Choose where to", { note: "Escape gives up." });
  tell(title, { note: "Working it out…" });
  move.timer = setTimeout(async () => {
    const answer = await sendWish({ ...wish, preview: true });
    if (move === current && move.target === target) tell(title, answer);
  }, PAUSE_MS);
}

function targetAt(x, y) {
  const under = document.elementFromPoint(x, y);
  const row = under?.closest(".lane");
  if (!row) return under?.closest("#unplanned") ? UNPLANNED : null;
  if (!canChoosePlace() || under.closest(".head")) return { row };
  const along = x - row.querySelector(".track").getBoundingClientRect().left;
  return { row, gap: gapsOf(row).findIndex((gap) => along < gap.middle) };
}

function aimByKey(target) {
  aim(target);
  const shown = marker.isConnected ? marker : target.row.querySelector(".name, h2");
  shown.scrollIntoView({ block: "nearest", inline: "nearest" });
  const { right, top, height } = shown.getBoundingClientRect();
  keepNear({ x: right, y: top + height / 2 });
}

const targetRows = () => [UNPLANNED.row, ...[...byId("lanes").children].filter(isShown)];

export function begin({ isDragged = false } = {}) {
  if (move || !selected.size || !byId("desk").dataset.amend) return;
  move = { cargo: chosen(), isDragged, spot: { x: 0, y: 0 } };
  document.body.classList.add("moving");
  filterLanes();
  if (isDragged) return;
  const rows = targetRows();
  aimByKey({ row: rows.find((row) => row.entry && row.entry === move.cargo.lanes[0]) ?? rows[1] ?? rows[0] });
}

async function end(isDropped) {
  if (!move) return;
  const [wish] = (isDropped && move.target && intent(move.target)) || [];
  const { isDragged } = move;
  aim(null);
  move = null;
  verdict.hidden = true;
  document.body.classList.remove("moving");
  filterLanes();
  if (!wish) return;
  await amend(wish);
  reveal();
  if (!isDragged) document.querySelector(":is(#orders, #lanes) .item:is([aria-pressed=true], .related)")?.focus();
}

export function steer(key) {
  if (key === "Escape" || key === "Tab") return end(false);
  if (move.isDragged) return;
  if (key === "Enter") return end(true);
  const { row, gap } = move.target ?? UNPLANNED;
  const rows = targetRows();
  const [at, page] = [rows.indexOf(row), 10];
  const next = { ArrowUp: at - 1, ArrowDown: at + 1, PageUp: at - page, PageDown: at + page, Home: 0, End: rows.length }[key];
  if (next !== undefined) return aimByKey({ row: rows[Math.min(Math.max(next, 0), rows.length - 1)] });
  const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!by || !row.entry || !canChoosePlace()) return;
  const wanted = Math.min((gap ?? -1) + by, gapsOf(row).length - 1);
  aimByKey({ row, gap: wanted < 0 ? undefined : wanted });
}

export function dropAt({ clientX, clientY }) {
  aim(targetAt(clientX, clientY));
  return end(true);
}

// SortableJS carries the item and scrolls. Where it lands is ours to say: times place a stop, not order.
export function makeDraggable(container) {
  if (!byId("desk").dataset.amend || Sortable.get(container)) return;
  Sortable.create(container, {
    draggable: ".item",
    sort: false,
    forceFallback: true,
    fallbackOnBody: true,
    fallbackTolerance: 4,
    forceAutoScrollFallback: true,
    delay: 200,
    delayOnTouchOnly: true,
    onStart({ item }) {
      if (!item.keys.every((key) => selected.has(key))) select(item.keys);
      begin({ isDragged: true });
    },
    onEnd: ({ originalEvent }) => end(!originalEvent?.type.endsWith("cancel")),
  });
}

function followPointer(event) {
  if (!move) return;
  const { clientX: x, clientY: y } = event.touches?.[0] ?? event;
  const target = targetAt(x, y);
  if (!target && !move.isDragged) return;
  move.spot = { x, y };
  aim(target);
  keepNear(move.spot);
}

addEventListener("pointermove", followPointer);
addEventListener("touchmove", followPointer);
// The vehicles may scroll past under a pointer that stands still.
byId("scroller").addEventListener("scroll", () => isDragging() && aim(targetAt(move.spot.x, move.spot.y)));
