// The day as the server last sent it. A key names what can be selected: "pickup:0041",
// "delivery:0041" or "vehicle:Van #2". Keys outlast every change, and so does the selection.

const LONGEST_WAIT_IN_A_VISIT = 15;

export const day = { lanes: [], waiting: [], places: [], depots: [], byKey: new Map() };

export function splitKey(key) {
  const at = key.indexOf(":");
  return [key.slice(0, at), key.slice(at + 1)];
}

export const keysOf = (reference) => [`pickup:${reference}`, `delivery:${reference}`];

export function read(data) {
  const named = (kind) => (row) => Object.fromEntries(data.columns[kind].map((name, at) => [name, row[at]]));
  const places = data.places.map(named("Place"));
  const orders = data.orders.map(named("Order"));
  const byKey = new Map();
  for (const order of orders) {
    Object.assign(order, { origin: places[order.origin], destination: places[order.destination] });
    order.words = [order.reference, order.customer, order.origin.label, order.destination.label].join("\n").toLowerCase();
  }
  const lanes = data.lanes.map(named("Lane"));
  lanes.forEach((lane, index) => {
    for (const end of ["depot", "home", "seen_at"]) lane[end] = places[lane[end]];
    Object.assign(lane, { key: `vehicle:${lane.name}`, colour: data.palette[index % data.palette.length] });
    lane.stops = lane.stops.map(named("Stop"));
    for (const stop of lane.stops) {
      const [order, action] = [orders[stop.order], stop.is_pickup ? "pickup" : "delivery"];
      Object.assign(stop, { order, action, lane, place: places[stop.place], key: `${action}:${order.reference}` });
      byKey.set(stop.key, stop);
    }
    lane.visits = visitsOf(lane.stops);
    byKey.set(lane.key, { lane });
  });
  const depots = [...new Set(lanes.map((lane) => lane.depot))];
  const waiting = data.waiting.map(named("Waiting"));
  for (const entry of waiting) {
    const order = orders[entry.order];
    Object.assign(entry, { order, keys: keysOf(order.reference), depot: depotOf(order, depots) });
    entry.isLate = entry.due !== null && entry.due < data.now;
    byKey.set(entry.keys[0], { order, place: order.origin });
    byKey.set(entry.keys[1], { order, place: order.destination });
  }
  Object.assign(day, data, { places, lanes, waiting, depots, byKey });
}

function visitsOf(stops) {
  const visits = [];
  for (const stop of stops) {
    const visit = visits.at(-1);
    const goesOn = visit?.place === stop.place && visit.state === stop.state;
    if (goesOn && stop.start - visit.end <= LONGEST_WAIT_IN_A_VISIT) {
      Object.assign(visit, { end: stop.end, late: Math.max(visit.late, stop.late) }).stops.push(stop);
    } else {
      const { place, state, drive, start, end, late } = stop;
      visits.push({ place, state, drive, start, end, late, stops: [stop] });
    }
  }
  return visits;
}

// An order belongs to the depot that it leaves or goes to, or else to the one nearest its pickup.
function depotOf({ origin, destination }, depots) {
  const stretch = Math.cos((origin.latitude * Math.PI) / 180);
  const away = (depot) => Math.hypot(depot.latitude - origin.latitude, (depot.longitude - origin.longitude) * stretch);
  const own = [origin, destination].find((place) => depots.includes(place));
  return own ?? depots.reduce((best, depot) => (away(depot) < away(best) ? depot : best), depots[0]);
}

const formats = new Map();

function format(timeZone, timeZoneName) {
  const key = `${timeZone} ${timeZoneName}`;
  if (!formats.has(key)) {
    formats.set(key, new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit", timeZone, timeZoneName }));
  }
  return formats.get(key);
}

export const clockAt = (instant) => format(day.zone).format(instant);

// On the place's clock, which is named where it is not the carrier's.
export function clock(minute, place) {
  const instant = (day.midnight + 60 * minute) * 1000;
  const isOurs = !place?.zone || format(place.zone).format(instant) === clockAt(instant);
  return isOurs ? clockAt(instant) : format(place.zone, "short").format(instant);
}

export function clockAndDay(minute, place) {
  const days = Math.floor(minute / (24 * 60));
  return clock(minute, place) + (days ? ` (${days > 0 ? "+" : "−"}${Math.abs(days)} d)` : "");
}
