// What the phone keeps. It is by driver and not by link, so a new link sends what an old one left.

const Store = (() => {
  const opened = new Promise((resolve, reject) => {
    const opening = indexedDB.open(`groupage-${document.body.dataset.driver}`);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("values");
      opening.result.createObjectStore("reports", { keyPath: "turn", autoIncrement: true });
    };
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });

  // Resolves once it is on the disk.
  async function within(name, mode, work) {
    const transaction = (await opened).transaction(name, mode, { durability: "strict" });
    const request = work(transaction.objectStore(name));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request?.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  return {
    get: (name) => within("values", "readonly", (store) => store.get(name)),
    set: (name, value) => within("values", "readwrite", (store) => store.put(value, name)),
    reports: () => within("reports", "readonly", (store) => store.getAll()),
    keep: (reports) => within("reports", "readwrite", (store) => reports.forEach((report) => store.put(report))),
    drop: (reports) => within("reports", "readwrite", (store) => reports.forEach(({ turn }) => store.delete(turn))),
  };
})();
