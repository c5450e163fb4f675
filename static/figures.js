// Draws every element with data-figure from the JSON script of that id.

const TILE_PIXELS = 512;
const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false };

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
  const { data, layout } = JSON.parse(document.getElementById(element.dataset.figure).textContent);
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
