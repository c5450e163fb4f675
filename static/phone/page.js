// The driver's page. It draws what the phone has stored, with the waiting reports laid over it.

(() => {
  const POLL_MS = 20_000;
  const STATES = { arrived: ["You are here", "under_way"], done: ["Done", "delivered"], failed: ["Failed", "failed"] };
  const $ = (selector, within = document) => within.querySelector(selector);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const { keyOf, isToDo } = Changes;
  let connection = "unknown"; // Or "online", "offline", "ended".
  let drawn = "";

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  }

  // Drawing

  function withReports(day, reports) {
    const routes = structuredClone(day?.routes ?? []);
    const stops = new Map(routes.flatMap((route) => route.stops).map((stop) => [keyOf(stop), stop]));
    for (const report of reports.filter(({ isPast }) => !isPast)) {
      const stop = stops.get(keyOf(report));
      if (stop && isToDo(stop)) stop.state = report.what;
      if (stop && !report.state) stop.isUnsent = true;
    }
    for (const route of routes) {
      route.stops = route.stops.filter((stop) => stop.action === "pickup" || stops.get(`pickup ${stop.request}`)?.state !== "failed");
    }
    return routes;
  }

  function visitsOf(stops) {
    const visits = [];
    for (const stop of stops) {
      const last = visits.at(-1)?.[0];
      if (last?.site === stop.site && last.action === stop.action) visits.at(-1).push(stop);
      else visits.push([stop]);
    }
    return visits;
  }

  // The stops of a visit that can be reported now, or why none can.
  function openingOf(visit, route) {
    const waitsFor = (stop) => stop.action === "delivery" && route.stops.find((other) => other.request === stop.request && other !== stop && isToDo(other));
    const toDo = visit.filter(isToDo);
    const ready = toDo.filter((stop) => !waitsFor(stop));
    const begun = route.stops.find((stop) => stop.state === "arrived" && stop.site !== visit[0].site);
    if (!toDo.length || !route.isOpen) return { ready: [] };
    if (begun) return { ready: [], obstacle: `Finish at ${begun.place} first.` };
    return { ready, obstacle: ready.length ? "" : "Report the pickup first." };
  }

  function lineOf(stop, isAlone) {
    const detail = (text, tag = "span") => text && element(tag, { className: "detail" }, text);
    const state = !isAlone && !isToDo(stop) && element("span", { className: `badge ${STATES[stop.state][1]}` }, STATES[stop.state][0]);
    const unsent = stop.isUnsent && element("span", { className: "badge open" }, "Not sent yet");
    return element("li", {}, element("strong", {}, stop.reference), " ", state, " ", unsent, detail(stop.goods), detail(stop.window && `Window: ${stop.window}`), detail(stop.instructions, "em"));
  }

  function linksOf(visit) {
    const link = (href, text) => element("a", { className: "button", href, rel: "noreferrer" }, text);
    const { target } = visit[0];
    const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
    const place = encodeURIComponent(target);
    const doors = new Map(visit.filter(({ phone }) => phone).map((stop) => [stop.phone, stop.contact]));
    const dialled = (phone) => phone.replace("(0)", "").replace(/[a-z,;].*/i, "").replace(/[^\d+]/g, "");
    return [
      link(isApple ? `maps://?daddr=${place}` : `geo:0,0?q=${place}`, "Navigate"),
      ...[...doors].map(([phone, contact]) => link(`tel:${dialled(phone)}`, `Call ${contact || (doors.size > 1 ? phone : "")}`)),
    ];
  }

  function cardOf(visit, route) {
    const card = $("#visit").content.firstElementChild.cloneNode(true);
    const [first] = visit;
    const isOver = !visit.some(isToDo);
    const { ready, obstacle } = openingOf(visit, route);
    const state = ["arrived", "planned", "failed", "done"].find((each) => visit.some((stop) => stop.state === each));
    const texts = {
      address: [first.address, !first.phone && first.contact].filter(Boolean).join(" · "),
      approximate: first.is_approximate && "The position is only approximate.",
      time: `Expected ${first.expected}`,
      obstacle,
    };
    card.classList.toggle("over", isOver);
    card.classList.toggle("next", route.isOpen && visit.includes(route.stops.find(isToDo)));
    $("h3", card).textContent = `${first.action === "pickup" ? "Collect at" : "Deliver to"} ${first.place}`;
    Object.assign($(".badge", card), { textContent: STATES[state]?.[0], className: `badge ${STATES[state]?.[1]}`, hidden: !STATES[state] });
    for (const [name, text] of Object.entries(texts)) $(`[data-shows=${name}]`, card).textContent = text || "";
    // What is delivered last is loaded first.
    const unloading = (stop) => route.stops.findLastIndex((other) => other.request === stop.request);
    const loads = first.action === "pickup" ? [...visit].sort((a, b) => unloading(b) - unloading(a)) : visit;
    $("ul", card).append(...loads.map((stop) => lineOf(stop, visit.length === 1)));
    $(".links", card).append(...(isOver ? [] : linksOf(visit)));
    $(".steps-to-take", card).hidden = !ready.length;
    $("[data-what=arrived]", card).hidden = state === "arrived";
    $("[data-what=arrived]", card).onclick = ({ target }) => {
      target.disabled = true;
      save(ready, "arrived").catch(cannotStore);
    };
    for (const what of ["done", "failed"]) $(`[data-what=${what}]`, card).onclick = () => ask(ready, what);
    return card;
  }

  function statusOf(day, unsent, hasChanged) {
    const sending = unsent ? `${counted(unsent, "report")} not sent yet.` : "All reports are sent.";
    const waiting = hasChanged ? `Your route has changed: see the top. ${sending}` : sending;
    const since = day && new Date(day.fetched).toLocaleString([], { weekday: "short", hour: "2-digit", minute: "2-digit" });
    if (connection === "ended") return ["error", `This link has ended. Ask your dispatcher for a new one${unsent ? `, and open it on this phone: ${waiting}` : "."}`];
    if (connection === "offline") return ["waiting", `No connection. ${waiting} ${day ? `The stops are as of ${since}.` : ""}`];
    return [unsent || hasChanged ? "waiting" : "success", connection === "unknown" && !unsent ? "Looking for changes…" : waiting];
  }

  async function draw() {
    const [day, seen, reports, now] = await Promise.all([Store.get("day"), Store.get("seen"), Store.reports(), Outbox.now()]);
    const unsent = reports.filter(({ state }) => !state);
    const changes = day && seen ? Changes.between(seen, day) : [];
    const [kind, text] = statusOf(day, unsent.length, changes.length);
    if ($("#status").textContent !== text) Object.assign($("#status"), { className: `notice ${kind}`, textContent: text });

    const stuck = unsent.find(({ refusal }) => refusal);
    $("#stuck").hidden = !stuck;
    $("#stuck p").textContent = stuck ? `The report on ${stuck.reference} was refused. ${stuck.refusal}` : "";
    $("#stuck button").onclick = () => Outbox.strip(stuck).then(exchange);

    if (day && !changes.length) await Store.set("seen", day);
    $("#changes").hidden = !changes.length;
    $("#changes ul").replaceChildren(...changes.map((line) => element("li", {}, line)));
    $("#changes button").onclick = () => Store.set("seen", day).then(draw);

    const routes = withReports(day, reports).map((route) => ({ ...route, isOpen: route.opens <= now }));
    const kept = reports.filter(({ isPast }) => isPast).map(({ reference }) => reference);
    // Drawing anew would take a button from under the thumb.
    const look = JSON.stringify([routes, kept, day?.driver]);
    if (look === drawn) return;
    drawn = look;
    $("#driver").textContent = day?.driver ?? "Your stops";
    $("#carrier").textContent = day?.carrier ?? "";
    $("#routes").replaceChildren(
      ...(kept.length ? [element("p", { className: "notice" }, `The office had changed ${[...new Set(kept)].join(", ")}. Your report is with your dispatcher.`)] : []),
      ...(day && !routes.length ? [element("p", { className: "card" }, "You have no route today or tomorrow.")] : []),
      ...routes.flatMap((route) => [element("h2", {}, `${route.title} · ${route.vehicle}`), ...visitsOf(route.stops).map((visit) => cardOf(visit, route))]),
    );
  }

  // Reporting

  const dialog = $("#report");
  const form = $("form", dialog);
  const pad = Pictures.pad($("#pad"));
  let photos = [];
  let shrinking = Promise.resolve();

  function complain(text) {
    Object.assign($("#problem"), { textContent: text, hidden: !text });
    if (text) $("#problem").scrollIntoView({ block: "center" });
  }

  function drawPhotos() {
    const remove = (photo) => () => {
      photos = photos.filter((other) => other !== photo);
      drawPhotos();
    };
    $("#photos").replaceChildren(...photos.map((photo) => element("button", { type: "button", onclick: remove(photo) }, element("img", { src: photo.address, alt: "" }), "Remove")));
  }

  function ask(stops, what) {
    form.reset();
    pad.clear();
    complain("");
    photos.splice(0).forEach(({ address }) => URL.revokeObjectURL(address));
    drawPhotos();
    $("#report-title").textContent = `${stops[0].place}: ${stops[0].action} ${what}`;
    for (const part of form.querySelectorAll("[data-for]")) part.hidden = part.dataset.for !== what;
    $("#reason").disabled = what !== "failed";
    $("#seen-by").hidden = what !== "done" || stops[0].action !== "delivery";
    const ticks = stops.map(() => element("input", { type: "checkbox", checked: true }));
    $("#loads").hidden = stops.length === 1;
    $("#loads div").replaceChildren(...stops.map((stop, at) => element("label", {}, ticks[at], stop.reference)));
    form.onsubmit = async (event) => {
      event.preventDefault();
      const chosen = stops.filter((_, at) => ticks[at].checked);
      if (!chosen.length) return complain("Tick at least one load.");
      $("#save").disabled = true;
      try {
        await shrinking;
        const signature = await pad.bytes();
        const pictures = [...(signature ? [["signature", signature]] : []), ...photos.map(({ bytes }) => ["photos", bytes])];
        const fields = [...new FormData(form)].map(([name, value]) => [name, value.replace(/[\0\s]+/g, " ")]);
        await save(chosen, what, { fields, pictures });
        dialog.close();
      } catch {
        complain("The phone could not store this. Free some space, or take a photo off, and save again.");
      } finally {
        $("#save").disabled = false;
      }
    };
    dialog.showModal();
    // With the focus in a field, the keyboard would cover half the form.
    $("#save").focus({ preventScroll: true });
    dialog.scrollTop = 0;
  }

  $("#back").onclick = () => dialog.close();
  $("#clear").onclick = pad.clear;
  $("#photo").onchange = ({ target }) => {
    const [file] = target.files;
    if (!file) return;
    if (photos.length >= target.dataset.most) return complain(`A report takes up to ${target.dataset.most} photos.`);
    shrinking = Pictures.shrunk(file)
      .then((bytes) => {
        photos.push({ bytes, address: URL.createObjectURL(new Blob([bytes], { type: "image/jpeg" })) });
        complain("");
        drawPhotos();
      })
      .catch(() => complain("That file is no image."))
      .finally(() => (target.value = ""));
  };

  async function save(stops, what, evidence) {
    await Outbox.add(stops, what, evidence);
    await draw();
    exchange();
  }

  function cannotStore() {
    Object.assign($("#status"), { className: "notice error", textContent: "This browser does not let the page store anything. Leave private mode, or free some space." });
  }

  // Talking to the server

  let isExchanging = false;
  let isWantedAgain = false;

  async function exchange() {
    isWantedAgain = isExchanging;
    if (isExchanging) return;
    isExchanging = true;
    try {
      // Trouble with a report must not keep a changed route from the driver.
      const trouble = await Outbox.send(draw).catch((error) => error);
      await Outbox.fetchStops();
      connection = trouble ? "offline" : "online";
    } catch (error) {
      connection = error instanceof Outbox.Ended ? "ended" : "offline";
      if (connection === "ended") await Promise.all(["day", "seen"].map((name) => Store.set(name, null)));
    }
    await draw().catch(cannotStore);
    isExchanging = false;
    if (isWantedAgain) exchange();
  }

  navigator.serviceWorker?.register("worker.js").catch(() => {});
  navigator.storage?.persist?.();
  addEventListener("online", exchange);
  document.addEventListener("visibilitychange", () => document.hidden || exchange());
  setInterval(exchange, POLL_MS);
  draw().then(() => {
    if ($("#changes").hidden && $(".visit.over")) $(".visit.next")?.scrollIntoView({ block: "center" });
    exchange();
  }, cannotStore);
})();
