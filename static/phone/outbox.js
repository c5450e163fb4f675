// Reports wait here, and go out in their order. The server knows a repeat by its key.

const Outbox = (() => {
  const SENDING_MS = 120_000;
  const ASKING_MS = 20_000;
  const CLOCK_SLACK_MS = 60_000;
  const KEEPS_NOTICE_MS = 12 * 3_600_000;

  class Ended extends Error {}

  async function ask(address, patience, options) {
    const stop = new AbortController();
    setTimeout(() => stop.abort(), patience);
    const response = await fetch(address, { ...options, credentials: "omit", signal: stop.signal });
    if (response.status === 404) throw new Ended();
    return response;
  }

  // By the server's clock, if the phone's is wrong.
  async function now() {
    const offset = (await Store.get("offset")) ?? 0;
    return Date.now() + (Math.abs(offset) > CLOCK_SLACK_MS ? offset : 0);
  }

  async function add(stops, what, { fields = [], pictures = [] } = {}) {
    const at = Math.max(await now(), (await Store.get("latest")) ?? 0);
    const key = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
    const reportOn = ({ request, reference, action }) => ({ key: key(), request, reference, action, what, at, fields, pictures });
    await Store.keep(stops.map(reportOn));
    await Store.set("latest", at);
  }

  function bodyOf(report) {
    const body = new FormData();
    for (const name of ["key", "request", "reference", "action", "what"]) body.append(name, report[name]);
    body.append("at", new Date(report.at).toISOString());
    for (const [name, value] of report.fields) body.append(name, value);
    for (const [name, bytes] of report.pictures) body.append(name, new Blob([bytes]), name);
    return body;
  }

  async function send(onSent) {
    for (const report of (await Store.reports()).filter(({ state }) => !state)) {
      const response = await ask("reports/", SENDING_MS, { method: "POST", body: bodyOf(report) });
      if ([400, 413].includes(response.status)) {
        const answer = await response.json().catch(() => null);
        return Store.keep([{ ...report, refusal: answer?.errors[0].message ?? "It is too large." }]);
      }
      // A hotspot's login page answers with 200 too.
      const { key, state } = await response.json();
      if (key !== report.key) throw new Error("It has not arrived.");
      await Store.keep([{ ...report, state, refusal: null, fields: [], pictures: [] }]);
      await onSent();
    }
  }

  // A sent report counts on the page until the stops that were fetched after it are stored.
  async function fetchStops() {
    const sent = (await Store.reports()).filter(({ state }) => state);
    const asked = Date.now();
    const day = await (await ask("stops/", ASKING_MS)).json();
    if (!day.routes) throw new Error("Those are no stops.");
    const offset = day.now - (asked + Date.now()) / 2;
    if (((await Store.get("latest")) ?? 0) > day.now + CLOCK_SLACK_MS) await Store.set("latest", day.now);
    await Store.set("offset", offset);
    await Store.set("day", { ...day, fetched: Date.now() });
    const isNews = ({ state, what, at }) => state === "kept" && what !== "arrived" && at > day.now - KEEPS_NOTICE_MS;
    await Store.keep(sent.filter(isNews).map((report) => ({ ...report, isPast: true })));
    await Store.drop(sent.filter((report) => !isNews(report)));
  }

  async function strip(report) {
    await Store.keep([{ ...report, refusal: null, pictures: [] }]);
  }

  return { Ended, now, add, send, fetchStops, strip };
})();
