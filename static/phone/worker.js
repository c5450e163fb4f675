// Keeps the page and its files, so that it reloads with no signal. `KEPT` names them.

const PREFIX = `${registration.scope} `;
const NAME = PREFIX + KEPT.version;
const addresses = KEPT.files.map((file) => new URL(file, registration.scope).href);

addEventListener("install", (event) => {
  event.waitUntil(caches.open(NAME).then((cache) => cache.addAll(addresses)).then(() => skipWaiting()));
});

addEventListener("activate", (event) => {
  const tidy = async () => {
    const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== NAME);
    await Promise.all([...older.map((name) => caches.delete(name)), clients.claim()]);
  };
  event.waitUntil(tidy());
});

// What is kept comes first: a weak signal would leave the page blank for minutes.
addEventListener("fetch", (event) => {
  // A messenger may add to the address.
  const address = event.request.url.replace(/[?#].*/, "");
  if (!addresses.includes(address)) return;
  const kept = caches.match(address, { cacheName: NAME, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
