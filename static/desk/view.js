// What the dispatcher has selected and filtered. It lasts through updates and reloads.

import { day, splitKey } from "./day.js";

const form = document.getElementById("filters");
const storageKey = () => `desk ${day.date}`;
const listeners = [];

export const selected = new Set();
export const onSelect = (listener) => listeners.push(listener);

export function select(keys, { add = false } = {}) {
  const wanted = [...(add ? selected : []), ...keys].filter((key) => day.byKey.has(key));
  // A vehicle is selected alone, since nothing can be done to it and to orders at once.
  const isVehicle = (key) => splitKey(key)[0] === "vehicle";
  const last = wanted.at(-1);
  selected.clear();
  for (const key of last && isVehicle(last) ? [last] : wanted.filter((key) => !isVehicle(key))) selected.add(key);
  sessionStorage.setItem(storageKey(), JSON.stringify([...selected]));
  for (const listener of listeners) listener();
}

export function toggle(keys) {
  if (keys.every((key) => selected.has(key))) select([...selected].filter((key) => !keys.includes(key)));
  else select(keys, { add: true });
}

export const remembered = () => JSON.parse(sessionStorage.getItem(storageKey()) ?? "[]");

export function chosen() {
  const items = [...selected].map((key) => day.byKey.get(key));
  const distinct = (name) => [...new Set(items.map((item) => item[name]).filter(Boolean))];
  const orders = distinct("order");
  return {
    items,
    orders,
    lanes: distinct("lane"),
    vehicle: orders.length ? null : items[0]?.lane,
    unplanned: [...new Set(items.filter((item) => !item.lane).map((item) => item.order))],
  };
}

export function offerDepots() {
  const list = form.elements.depot;
  const labels = day.depots.map((depot) => depot.label).sort();
  if (String(labels) === String([...list.options].slice(1).map((option) => option.value))) return;
  const present = list.value;
  list.replaceChildren(list.options[0], ...labels.map((label) => new Option(label, label, false, label === present)));
}

export function filters() {
  const { search, depot, late, unplanned } = form.elements;
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const isFound = (...texts) => words.every((word) => texts.some((text) => text.includes(word)));
  const inDepot = (item) => !depot.value || item.depot?.label === depot.value;
  const showsStop = (stop) =>
    !unplanned.checked && (!late.checked || stop.late > 0) && isFound(stop.order.words, stop.lane.name.toLowerCase());
  const showsIdle = (lane) => !unplanned.checked && !late.checked && isFound(lane.name.toLowerCase());
  return {
    inDepot,
    showsStop,
    showsLane: (lane) => inDepot(lane) && (lane.stops.some(showsStop) || showsIdle(lane)),
    showsWaiting: (entry) => inDepot(entry) && (!late.checked || entry.isLate) && isFound(entry.order.words),
  };
}
