// A scanner types a label and Enter, faster than a server answers. So scans wait in line.

const form = document.getElementById("scanner");
const dock = document.getElementById("dock");
const FINE_SHOWN = 3;
let line = Promise.resolve();

// The lists are drawn anew after each scan. What was open or chosen stays so.
let opened = [];
dock.addEventListener("htmx:beforeSwap", () => {
  opened = [...dock.querySelectorAll("details[open]")].map((load) => load.dataset.load);
});
dock.addEventListener("htmx:afterSwap", () => {
  for (const load of dock.querySelectorAll("details")) load.open = opened.includes(load.dataset.load);
  if (form && document.activeElement !== form.onto) renewChoices();
});

function renewChoices() {
  const [chosen] = form.onto.selectedOptions;
  form.onto.replaceChildren(document.getElementById("choices").content);
  form.onto.value = chosen.value;
  if (form.onto.selectedIndex < 0) {
    form.onto.append(chosen);
    chosen.selected = true;
  }
}

form?.addEventListener("submit", (event) => {
  event.preventDefault();
  const scan = new FormData(form);
  scan.set("way", form.onto.selectedOptions[0].dataset.way);
  form.code.value = "";
  form.code.focus();
  if (scan.get("code").trim()) line = line.then(() => send(scan)).then(show);
});

// Whoever has clicked elsewhere can still scan.
document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  const isCharacter = key.length === 1 && key !== " " && !ctrlKey && !metaKey && !altKey;
  if (isCharacter && !target.closest("input")) form?.code.focus();
});

async function send(scan) {
  try {
    const answer = await fetch(form.action, { method: "POST", body: scan, signal: AbortSignal.timeout(15000) });
    return await answer.json();
  } catch {
    return { message: `${scan.get("code")} may not be recorded: the server did not take it. Scan it again.` };
  }
}

// A warning stays until it is dismissed, since the next scan may come before anyone looks.
function show({ message, is_fine }) {
  const scans = document.getElementById("scans");
  const entry = document.createElement("li");
  entry.className = `notice ${is_fine ? "success" : "error"}`;
  entry.append(Object.assign(document.createElement("span"), { className: "grow", textContent: message }));
  if (!is_fine) {
    const dismiss = Object.assign(document.createElement("button"), { type: "button", className: "small", textContent: "Seen" });
    dismiss.addEventListener("click", () => entry.remove());
    entry.append(dismiss);
    buzz();
  }
  scans.prepend(entry);
  for (const old of [...scans.querySelectorAll(".success")].slice(FINE_SHOWN)) old.remove();
  document.body.dispatchEvent(new Event("scanned"));
}

let sound;
function buzz() {
  sound ??= new AudioContext();
  const tone = new OscillatorNode(sound, { type: "square", frequency: 180 });
  tone.connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.4);
}
