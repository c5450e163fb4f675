// The day on the map. A click on it selects, and what is selected stands out.

import { reveal } from "./boards.js";
import { clock, day } from "./day.js";
import { byId } from "./elements.js";
import { chosen, filters, select, toggle } from "./view.js";

const [INK, UNPLANNED, SELECTED] = ["#17212b", "#b3261e", "#ffd23f"];
const MOST_NAMED = 30;
const MOST_LINES = 8;
const CROWD = 200;
const element = byId("map");
let drawing = Promise.resolve();
let isQueued = false;

// Plotly would follow tags, and fill in %{…}.
const asText = (text) => text.replace(/[&<>{]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function at(places) {
  return { type: "scattermap", lat: places.map((p) => p?.latitude ?? null), lon: places.map((p) => p?.longitude ?? null), hoverinfo: "skip" };
}

const pathOf = (lane) => [lane.depot, ...lane.visits.map((visit) => visit.place), lane.home, null];

// Each entry has a place, keys and a line for the tooltip.
function dots(entries, size, color) {
  const groups = new Map();
  for (const entry of entries) groups.set(entry.place, [...(groups.get(entry.place) ?? []), entry]);
  const tooltip = ([place, own]) => {
    const lines = own.slice(0, MOST_LINES).map((entry) => asText(entry.line()));
    return [`<b>${asText(place.label)}</b>`, ...lines, ...(own.length > MOST_LINES ? ["…"] : [])].join("<br>");
  };
  return {
    ...at([...groups.keys()]),
    mode: "markers",
    marker: { size, color },
    hoverinfo: "text",
    hovertext: [...groups].map(tooltip),
    customdata: [...groups.values()].map((own) => JSON.stringify(own.flatMap((entry) => entry.keys))),
  };
}

function traces() {
  const { showsLane, showsStop, showsWaiting, inDepot } = filters();
  const { items, lanes: concerned, unplanned } = chosen();
  const lanes = day.lanes.filter((lane) => lane.stops.length && showsLane(lane));
  const isAway = (entry) => !day.depots.includes(entry.place);
  const stops = lanes.flatMap((lane) => lane.stops.filter(showsStop)).map((stop) => ({
    place: stop.place,
    keys: [stop.key],
    line: () => `${clock(stop.start, stop.place)} ${stop.action} ${stop.order.reference} · ${stop.lane.label}`,
  }));
  const waiting = day.waiting.filter(showsWaiting).flatMap(({ order, keys }) =>
    [order.origin, order.destination].map((place) => ({ place, keys, line: () => `${order.reference} is unplanned` })),
  );
  const depots = day.depots.filter((depot) => inDepot({ depot })).map((place) => ({ place, keys: [], line: () => "Depot" }));
  const line = (places, color, width, opacity = 1) => ({ ...at(places), mode: "lines", line: { color, width }, opacity });
  const byRoad = JSON.parse(byId("detail").querySelector("script")?.textContent ?? "{}");
  const marked = [...new Set(items.map((item) => item.place ?? item.lane.seen_at))];
  return [
    ...day.map.data,
    ...day.palette.map((colour) => line(lanes.filter((lane) => lane.colour === colour).flatMap(pathOf), colour, 2, items.length ? 0.15 : 0.75)),
    ...day.palette.map((colour) => {
      const own = concerned.filter((lane) => lane.colour === colour);
      return { ...line(own.flatMap(pathOf), colour, 4), ...(own.length === 1 && concerned.length === 1 && byRoad) };
    }),
    line(unplanned.flatMap((order) => [order.origin, order.destination, null]), UNPLANNED, 2),
    { ...dots(stops.filter(isAway), stops.length > CROWD ? 5 : 8, INK), opacity: items.length ? 0.3 : 1 },
    { ...at(concerned.flatMap(pathOf).filter(Boolean)), mode: "markers", marker: { size: 8, color: INK } },
    {
      ...at(marked),
      mode: marked.length <= MOST_NAMED ? "markers+text" : "markers",
      marker: { size: 18, color: SELECTED, opacity: 0.85 },
      text: marked.map((place) => place.label), // The map draws these as plain text.
      textposition: "top right",
      textfont: { size: 12, color: INK, family: "sans-serif" },
    },
    dots(depots, 15, INK),
    dots(waiting.filter(isAway), 10, UNPLANNED),
  ];
}

function pick({ points, event }) {
  const keys = JSON.parse(points[0].customdata ?? "[]");
  if (!keys.length) return;
  (event.ctrlKey || event.metaKey || event.shiftKey ? toggle : select)(keys);
  reveal();
}

async function draw() {
  isQueued = false;
  if (!day.map) return;
  const [width, height] = [element.clientWidth, element.clientHeight];
  const layout = fitted(day.map.layout);
  // Plotly writes into the layout, and keeps the dispatcher's own view only if ours is unchanged.
  const map = { style: layout.map.style, ...viewOf(layout.meta.bounds, width, height) };
  const config = { displaylogo: false, modeBarButtons: [["zoomInMap", "zoomOutMap", "resetViewMap"]] };
  const isFirst = !element.data;
  await Plotly.react(element, fitted(traces()), { ...layout, map, width, height, uirevision: day.date }, config);
  if (isFirst) element.on("plotly_click", pick);
  element.dataset.drawn = "";
}

// One drawing at a time, and only the latest of those that have piled up.
export function drawMap() {
  if (isQueued) return;
  isQueued = true;
  drawing = drawing.then(() => new Promise(requestAnimationFrame)).then(draw).catch((error) => {
    element.textContent = "This browser cannot draw the map. Maps need WebGL.";
    day.map = null;
    console.error(error);
  });
}
