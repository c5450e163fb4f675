// The planning desk: joins its parts, and gives the clicks and keys their meaning.

import { drawLanes, drawOrders, filterLanes, reveal, showSelection } from "./boards.js";
import { day, read } from "./day.js";
import { byId, counted, isShown, itemsIn, make, swap } from "./elements.js";
import { drawMap } from "./map.js";
import { begin, dropAt, isDragging, isMoving, makeDraggable, steer, wishAbout } from "./moving.js";
import { amend, follow, loadDetail, post } from "./server.js";
import { chosen, offerDepots, onSelect, remembered, select, selected, toggle } from "./view.js";

const desk = byId("desk").dataset;
let isPressed = false;
let anchor = null; // Where a range begins.

function drawBoards() {
  drawOrders();
  drawLanes();
  document.querySelectorAll("#orders, .lane > *").forEach(makeDraggable);
  showSelection();
  drawMap();
}

function show(page) {
  for (const part of page.querySelectorAll("[data-live]")) swap(byId(part.id), part);
  read(JSON.parse(page.querySelector("#day script").textContent));
  offerDepots();
  select(page === document ? remembered() : selected);
  drawBoards();
}

async function showChosen() {
  const { orders, lanes, unplanned } = chosen();
  const bar = byId("chosen");
  bar.hidden = !orders.length;
  bar.querySelector("h2").textContent = `${counted(orders.length, "order")} selected`;
  const offered = { propose: unplanned.length, unplan: lanes.length };
  for (const button of bar.querySelectorAll("[data-do]")) button.hidden = offered[button.dataset.do] === 0;
  showSelection();
  drawMap();
  const only = (items) => (items.length === 1 ? items[0] : null);
  if (!(await loadDetail({ order: only(orders)?.reference ?? "", vehicle: only(lanes)?.name ?? "" }))) return;
  for (const row of byId("detail").querySelectorAll("[data-stop]")) {
    Object.assign(row.querySelector(".stop"), { keys: [row.dataset.stop] }).classList.add("item");
    makeDraggable(row);
  }
  showSelection();
  if (byId("detail").querySelector("script")) drawMap();
}

function propose(name, values) {
  return post(desk.propose, new URLSearchParams([["day", day.date], ...values.map((value) => [name, value])]));
}

const ACTIONS = {
  move: () => begin(),
  unplan: () => amend(wishAbout("unplan")),
  cancel: () => confirm(`Cancel ${counted(chosen().orders.length, "order")}? Undo brings them back.`) && amend(wishAbout("cancel")),
  propose: () => propose("reference", chosen().unplanned.map((order) => order.reference)),
  "propose-all": () => propose("reference", []),
  replace: (vehicle) => propose("take_out", [vehicle]),
  "take-out": (vehicle) => amend({ kind: "take_out", vehicle }),
  "put-back": (vehicle) => amend({ kind: "put_back", vehicle }),
  swap(vehicle) {
    select([`vehicle:${vehicle}`]);
    begin();
  },
};

function pick(item, { shiftKey, ctrlKey, metaKey }) {
  const row = itemsIn(item.closest("#orders, .track, .head, .stops"));
  const ends = [row.findIndex((each) => each.keys[0] === anchor), row.indexOf(item)].sort((a, b) => a - b);
  if (shiftKey && ends[0] >= 0) return select(row.slice(ends[0], ends[1] + 1).flatMap((each) => each.keys), { add: true });
  anchor = item.keys[0];
  (shiftKey || ctrlKey || metaKey ? toggle : select)(item.keys);
}

function neighbour(item, key) {
  const lane = item.closest(".lane");
  const [across, down] = [{ ArrowLeft: -1, ArrowRight: 1 }[key], { ArrowUp: -1, ArrowDown: 1 }[key]];
  const row = itemsIn(lane ?? item.closest("#orders, .stops"));
  if (key === "Home" || key === "End") return row.at(key === "Home" ? 0 : -1);
  if (!lane || across) return row[row.indexOf(item) + ((lane ? across : down) ?? NaN)];
  const lanes = [...byId("lanes").children].filter(isShown);
  const next = lanes[lanes.indexOf(lane) + down];
  const away = (other) => Math.abs(other.getBoundingClientRect().left - item.getBoundingClientRect().left);
  return next && (item.matches(".name") ? itemsIn(next)[0] : itemsIn(next).sort((a, b) => away(a) - away(b))[0]);
}

function onKey(event) {
  const { key, target, ctrlKey, metaKey, altKey, shiftKey } = event;
  if (isMoving()) {
    if (key !== "Tab" && !/^F\d/.test(key) && !ctrlKey && !metaKey) event.preventDefault();
    return steer(key);
  }
  if (target.closest("dialog, select, input:not([type=checkbox], [type=range])") || altKey) return;
  const item = target.closest(".item");
  const next = item && neighbour(item, key);
  const letter = key.toLowerCase();
  if (ctrlKey || metaKey) {
    if (letter !== "z" || shiftKey) return;
    if (!event.repeat) document.querySelector(".own-undo")?.click();
  } else if (next) {
    next.focus();
    if (shiftKey) select([...item.keys, ...next.keys], { add: true });
    else showSelection();
  } else if (item && key === " ") toggle(item.keys);
  else if (item && key === "Enter") select(item.keys);
  else if (key === "Escape") select([]);
  else if (key === "/") byId("filters").elements.search.select();
  else if (letter === "m" || letter === "u") {
    if (item && !selected.size) select(item.keys);
    if (letter === "m") begin();
    else if (desk.amend && chosen().orders.length && !event.repeat) ACTIONS.unplan();
  } else return;
  event.preventDefault();
}

function onClick(event) {
  const { target } = event;
  if (isDragging()) return;
  if (isMoving()) {
    event.preventDefault();
    return dropAt(event);
  }
  const vehicle = target.closest("[data-vehicle]")?.dataset.vehicle;
  const [item, action, opener] = [".item", "[data-do]", "[data-opens]"].map((kind) => target.closest(kind));
  target.closest("#notices .notice")?.remove();
  if (item) pick(item, event);
  if (action) ACTIONS[action.dataset.do](vehicle);
  if (opener) {
    const dialog = byId(opener.dataset.opens);
    if (vehicle) dialog.querySelector("[name=vehicle]").value = vehicle;
    dialog.showModal();
  }
}

// The forms of the live parts are sent without leaving the page, unless the server asks back.
async function onSubmit(event) {
  const { target: form, submitter } = event;
  if (form.id === "filters") {
    event.preventDefault();
    return document.querySelector("#orders .item, .lane:not([hidden]) .visit:not(.faded), .lane:not([hidden]) .name")?.focus();
  }
  if (!form.closest("#panel, #switches") || event.defaultPrevented) return;
  event.preventDefault();
  if (form.isSending) return;
  const [url, body] = [form.getAttribute("action"), new FormData(form, submitter)];
  form.isSending = true;
  const isDone = await post(url, body);
  form.isSending = false;
  if (isDone) return;
  const fields = [...body, ["csrfmiddlewaretoken", desk.token]].map(([name, value]) => make("input", { type: "hidden", name, value }));
  document.body.appendChild(make("form", { method: "post", action: url }, ...fields)).submit();
}

onSelect(showChosen);
show(document);
reveal();
follow(show, () => isPressed || isMoving());
addEventListener("keydown", onKey);
addEventListener("click", onClick);
addEventListener("submit", onSubmit);
for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu", "blur"]) {
  addEventListener(type, () => (isPressed = type === "pointerdown"), type !== "blur");
}
byId("filters").addEventListener("input", () => {
  drawOrders();
  filterLanes();
  showSelection();
  drawMap();
});
byId("zoom").addEventListener("input", drawBoards);
addEventListener("resize", () => isMoving() || drawBoards());
