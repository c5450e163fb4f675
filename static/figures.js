// Draws every element with data-figure from the JSON script of that id.

const TILE_PIXELS = 512;
const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false };

// Figures come in light colours. These take their place in the dark, and the others do for both.
const IN_THE_DARK = {
  white: "#1a2129", "rgba(255, 255, 255, 0.85)": "rgba(26, 33, 41, 0.85)", "#17212b": "#e6ebef",
  "#5a6875": "#a3b0bb", "#e3e8ec": "#303a44", "#e9edf0": "#303a44", "#0b6b6f": "#4fc0c4",
  "#e2f0f0": "#173b3d", "#fdf3dd": "#3a2e12", "#b3261e": "#ff7b70", "#3d4566": "#7f8bc4",
  "#0072b2": "#4aa8e8", "#4b3fa7": "#9a8cf0", "#8c2d3a": "#e07886", "#59636e": "#a9b4bf", "#5f7a1f": "#9fc04c",
  "#dbe8f0": "#14283a", "#f8f7f3": "#20262b", "#b5c9d6": "#35506a", "#b4aea3": "#5d666e",
  "#e6eedd": "#1f2e25", "#eeeae6": "#2a2c31", "#d3cec4": "#3d454d", "#e6d3ab": "#5c5643", "#e2b88f": "#7a5f42",
};

// For this browser: in its colour scheme, and with the full address that a map's tiles need.
function fitted(value, key = "") {
  if (typeof value === "string" && key === "tiles") return location.origin + value;
  if (typeof value === "string" && key.endsWith("color")) {
    return (matchMedia("(prefers-color-scheme: dark)").matches && IN_THE_DARK[value]) || value;
  }
  if (Array.isArray(value)) return value.map((item) => fitted(item, key === "colorway" ? "color" : key));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, fitted(inner, name)]));
}

function mercator(latitude) {
  return Math.log(Math.tan(Math.PI / 4 + (latitude * Math.PI) / 360)) / (2 * Math.PI);
}

function viewOf([west, south, east, north], width, height) {
  const [bottom, top] = [mercator(south), mercator(north)];
  const worldPixels = Math.min((width * 360) / (east - west), height / (top - bottom));
  const lat = (Math.atan(Math.sinh(Math.PI * (bottom + top))) * 180) / Math.PI;
  return { center: { lon: (west + east) / 2, lat }, zoom: Math.max(0, Math.log2(worldPixels / TILE_PIXELS)) };
}

function keepInView(element, bounds, width, height) {
  const fit = () => {
    if (!element.clientWidth || element.clientWidth === width) return;
    width = element.clientWidth;
    const { center, zoom } = viewOf(bounds, width, height);
    Plotly.relayout(element, { "map.center": center, "map.zoom": zoom });
  };
  element.on("plotly_afterplot", fit);
  fit();
}

async function draw(element) {
  const { data, layout } = fitted(JSON.parse(document.getElementById(element.dataset.figure).textContent));
  const bounds = layout.meta?.bounds;
  // Read now, because Plotly drops the height if the window is resized while it draws.
  const [width, height] = [element.clientWidth, layout.height];
  if (bounds) Object.assign(layout.map, viewOf(bounds, width, height));
  const buttons = bounds ? [["zoomInMap", "zoomOutMap", "resetViewMap"]] : [["resetScale2d", "toImage"]];
  try {
    element.drawing = Plotly.newPlot(element, data, layout, { ...CONFIG, modeBarButtons: buttons, scrollZoom: false });
    await element.drawing;
    element.dataset.drawn = "";
    if (bounds) keepInView(element, bounds, width, height);
    // A point can stand for a link of the page, which it names in its custom data.
    if (layout.meta?.pointsAreLinks) {
      element.on("plotly_click", ({ points }) => document.getElementById(points[0].customdata)?.click());
    }
  } catch (error) {
    element.textContent = "This browser cannot draw the figure. Maps need WebGL.";
    throw error;
  }
}

function showOneRoute(button) {
  const wasPressed = button.getAttribute("aria-pressed") === "true";
  for (const other of button.parentElement.children) {
    other.setAttribute("aria-pressed", other === button && !wasPressed);
  }
  const map = document.querySelector(`[data-figure="${button.dataset.on}"]`);
  const isShown = (route) => wasPressed || route === undefined || route === Number(button.dataset.route);
  Plotly.restyle(map, { opacity: map.data.map((trace) => (isShown(trace.meta?.route) ? 1 : 0.1)) });
}

const drawNew = () => document.querySelectorAll("[data-figure]:empty").forEach(draw);
drawNew();
document.addEventListener("htmx:afterSettle", drawNew);
// A browser allows only a few maps at once, so replaced ones must be let go. Plotly fails if that
// happens while it draws.
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  target.drawing?.then(() => setTimeout(Plotly.purge, 0, target));
});
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-route]");
  if (button) showOneRoute(button);
});
