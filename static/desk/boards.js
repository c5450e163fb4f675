// The unplanned orders, and a timeline for each vehicle.

import { clock, clockAndDay, day } from "./day.js";
import { byId, item, itemsIn, make, reconcile } from "./elements.js";
import { chosen, filters, selected } from "./view.js";

const MOST_LISTED = 300;
const MOST_NAMED = 5;
const NARROWEST_VISIT = 11;
const NAME_WIDTH = 150;
const HOUR = 60;
const STATES = { broken: "broken down", out: "taken out", faulty: "breaks a rule" };

export function drawOrders() {
  const found = day.waiting.filter(filters().showsWaiting);
  const texts = ({ order, load, due, isLate, reason }) => [
    order.reference,
    order.customer,
    `${order.origin.label} → ${order.destination.label}`,
    [load, due !== null && `by ${clockAndDay(due, order.destination)}`].filter(Boolean).join(" · "),
    isLate ? "Overdue" : "",
    reason && `${reason}.`,
  ];
  reconcile(byId("orders"), found.slice(0, MOST_LISTED), texts, (entry) => {
    const [reference, customer, way, terms, overdue, reason] = texts(entry);
    const badge = overdue && make("span", { className: "badge failed" }, overdue);
    const head = make("span", {}, make("strong", {}, reference), " ", customer, " ", badge);
    const lines = [way, terms, reason].map((line) => line && make("small", {}, line));
    return item("order", entry.keys, "", head, ...lines);
  });
  const all = day.waiting.length;
  byId("unplanned-count").textContent = found.length < all ? `${found.length} of ${all}` : all;
  byId("orders-note").textContent =
    found.length > MOST_LISTED ? `These are the first ${MOST_LISTED}. Search to find the others.`
    : found.length ? ""
    : all ? "None matches."
    : "Nothing waits. Drop a stop here to unplan its order.";
}

function scale() {
  const working = day.lanes.filter((lane) => lane.stops.length);
  const starts = working.map(({ stops: [first] }) => first.start - first.drive);
  const shifts = working.length ? [] : day.lanes.flatMap((lane) => lane.shift ?? []).filter((at) => at !== null);
  const times = [...starts, ...working.map((lane) => lane.back), ...shifts];
  if (day.now >= 0 || !times.length) times.push(day.now >= 0 ? day.now : 8 * HOUR);
  const first = Math.floor(Math.min(...times) / HOUR) * HOUR;
  const last = Math.max(first + 4 * HOUR, Math.ceil((Math.max(...times) + 20) / HOUR) * HOUR);
  const width = Math.max(300, byId("scroller").clientWidth - NAME_WIDTH) * byId("zoom").valueAsNumber;
  const x = (minute) => Math.round((Math.min(Math.max(minute, first), last) - first) * (width / (last - first)));
  return { first, last, width, x };
}

function spanning(element, left, right) {
  Object.assign(element.style, { left: `${left}px`, width: `${right - left}px` });
  return element;
}

function describe({ start, place, stops, late, state }) {
  const parts = [["delivery", "deliver"], ["pickup", "pick up"]].flatMap(([action, verb]) => {
    const own = stops.filter((stop) => stop.action === action).map((stop) => stop.order.reference);
    const more = own.length > MOST_NAMED ? ` and ${own.length - MOST_NAMED} more` : "";
    return own.length ? [`${verb} ${own.slice(0, MOST_NAMED).join(", ")}${more}`] : [];
  });
  return `${clockAndDay(start, place)} ${place.label}: ${[...parts, late && `${late} min late`, state].filter(Boolean).join("; ")}`;
}

function buildLane(lane, { x, width }) {
  const note = STATES[lane.state];
  const swatch = make("span", { className: "swatch", style: `background: ${lane.colour}` });
  const name = item("name", [lane.key], note ? `${lane.label}, ${note}` : lane.label, swatch, make("span", {}, lane.label));
  if (note) name.append(make("span", { className: "badge failed" }, "!"));
  const track = make("div", { className: "track", style: `width: ${width}px` });
  const bar = (className, from, to) => track.append(spanning(make("span", { className }), x(from), x(to)));
  if (lane.shift) bar("shift", lane.shift[0], lane.shift[1] ?? Infinity);
  if (lane.stops.length) bar("way", lane.stops[0].start - lane.stops[0].drive, lane.back);
  let free = 0; // Short visits are widened, and push the next ones aside so that each can be reached.
  for (const visit of lane.visits) {
    const left = Math.max(free, x(visit.start));
    const right = Math.max(left + NARROWEST_VISIT, x(visit.end));
    const actions = new Set(visit.stops.map((stop) => stop.action));
    const className = ["visit", ...actions, visit.late && "late", visit.state].filter(Boolean).join(" ");
    const count = visit.stops.length > 1 && right - left > 8 * String(visit.stops.length).length && String(visit.stops.length);
    track.append(spanning(item(className, visit.stops.map((stop) => stop.key), describe(visit), count), left, right));
    free = right + 1;
  }
  return make("div", { className: `lane ${lane.state}`, role: "group", ariaLabel: lane.label }, make("div", { className: "head" }, name), track);
}

export function drawLanes() {
  document.querySelector("main").style.setProperty("--lanes", day.lanes.length);
  const along = scale();
  const { first, last, width, x } = along;
  const visitLook = (visit) => [visit.stops.map((stop) => stop.key), visit.place.label, visit.start, visit.end, visit.late, visit.state];
  const look = (lane) => [first, last, width, lane.label, lane.name, lane.colour, lane.state, lane.shift, lane.back, lane.visits.map(visitLook)];
  reconcile(byId("lanes"), day.lanes, look, (lane) => buildLane(lane, along));

  const step = HOUR * ([1, 2, 3, 6, 12].find((hours) => x(first + hours * HOUR) >= 44) ?? 24);
  const ticks = [];
  for (let at = Math.ceil(first / step) * step; at < last; at += step) {
    ticks.push(make("span", { style: `left: ${x(at)}px` }, at % (24 * HOUR) ? clock(at) : clockAndDay(at)));
  }
  byId("ruler").replaceChildren(make("div", { className: "head" }), make("div", { className: "track", style: `width: ${width}px` }, ...ticks));
  byId("lanes").style.setProperty("--now", day.now < 0 ? "-1000px" : `${x(day.now)}px`);
  filterLanes();
}

// While something is moved, every vehicle of the depot shows, since it may go there.
export function filterLanes(isMoving = document.body.classList.contains("moving")) {
  const { inDepot, showsLane, showsStop } = filters();
  const rows = [...byId("lanes").children];
  for (const row of rows) {
    row.hidden = !(isMoving ? inDepot : showsLane)(row.entry);
    row.querySelectorAll(".visit").forEach((chip, at) => chip.classList.toggle("faded", !row.entry.visits[at].stops.some(showsStop)));
  }
  byId("lanes-note").textContent =
    rows.some((row) => !row.hidden) ? ""
    : rows.length ? "No vehicle matches. They show again while you move an order."
    : "No vehicle works on this day.";
}

export function showSelection() {
  const { orders, lanes } = chosen();
  const related = new Set(orders);
  for (const each of document.querySelectorAll("main .item")) {
    each.ariaPressed = each.keys.every((key) => selected.has(key));
    each.classList.toggle("related", each.keys.some((key) => related.has(day.byKey.get(key)?.order)));
  }
  for (const row of byId("lanes").children) row.classList.toggle("concerned", lanes.includes(row.entry));
  // Tab enters each board at one item, and the arrows go on from there.
  for (const board of [byId("orders"), byId("lanes")]) {
    const items = itemsIn(board);
    const entry = items.find((each) => each === document.activeElement) ?? items.find((each) => each.ariaPressed === "true") ?? items[0];
    for (const each of items) each.tabIndex = each === entry ? 0 : -1;
  }
}

export function reveal() {
  document.querySelector(":is(#orders, #lanes) .item:is([aria-pressed=true], .related)")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
