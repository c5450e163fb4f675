// How the routes differ from those that the driver has last seen.

const Changes = (() => {
  const DETAILS = { address: "address", target: "position", window: "time window", goods: "goods", instructions: "instructions", phone: "phone number" };
  const keyOf = (stop) => `${stop.action} ${stop.request}`;
  const nameOf = (stop) => `${stop.action} ${stop.reference} at ${stop.place}`;
  const isToDo = (stop) => ["planned", "arrived"].includes(stop.state);

  function* ofRoute(old, route, isOwnDoing) {
    const [before, after] = [old, route].map(({ stops }) => new Map(stops.map((stop) => [keyOf(stop), stop])));
    if (old.vehicle !== route.vehicle && route.vehicle) yield `Your vehicle is now ${route.vehicle}.`;
    for (const stop of old.stops) {
      if (isToDo(stop) && !after.has(keyOf(stop)) && !isOwnDoing(stop)) yield `Taken off: ${nameOf(stop)}.`;
    }
    for (const stop of route.stops.filter(isToDo)) {
      const was = before.get(keyOf(stop));
      const changed = Object.keys(DETAILS).filter((name) => was && was[name] !== stop[name]);
      if (!was) yield `New: ${nameOf(stop)}.`;
      else if (changed.length) yield `New ${changed.map((name) => DETAILS[name]).join(" and ")} for the ${nameOf(stop)}.`;
    }
    const stays = (stop) => after.get(keyOf(stop))?.state === "planned" && before.has(keyOf(stop));
    const [first, second] = [old, route].map(({ stops }) => stops.filter(stays));
    const at = second.findIndex((stop, index) => keyOf(stop) !== keyOf(first[index]));
    if (at >= 0) yield `The sequence has changed: the ${nameOf(second[at])} now comes before the ${nameOf(first[at])}.`;
  }

  // A new day is no change. A failed pickup takes its delivery off, which the driver knows.
  function between(seen, day) {
    const found = [];
    const all = day.routes.flatMap((route) => route.stops);
    const isOwnDoing = (stop) => all.some((other) => other.request === stop.request && other.state === "failed");
    const [before, after] = [seen, day].map(byDay);
    for (const [date, old] of before) {
      const route = after.get(date) ?? { stops: [] };
      const lines = [...ofRoute(old, route, isOwnDoing)];
      found.push(...lines.map((line) => (before.size > 1 ? `${old.title}: ${line}` : line)));
    }
    return found;
  }

  function byDay({ routes }) {
    const days = new Map();
    for (const route of routes) {
      const other = days.get(route.day);
      days.set(route.day, other ? { ...other, vehicle: `${other.vehicle} and ${route.vehicle}`, stops: [...other.stops, ...route.stops] } : route);
    }
    return days;
  }

  return { between, keyOf, isToDo };
})();
