// A pin on a figure's map, which is dragged or moved by the arrow keys and fills in a form.

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function placePin(pin) {
  const figure = pin.parentElement.querySelector("[data-figure]");
  const { latitude, longitude } = document.getElementById(pin.dataset.pin).elements;
  let view = figure.layout.map;

  const pixelsAround = () => TILE_PIXELS * 2 ** view.zoom;
  const middle = () => [figure.clientWidth / 2, figure.clientHeight / 2];

  function show() {
    const [x, y] = middle();
    pin.style.left = `${x + ((longitude.value - view.center.lon) / 360) * pixelsAround()}px`;
    pin.style.top = `${y - (mercator(Number(latitude.value)) - mercator(view.center.lat)) * pixelsAround()}px`;
  }

  function moveTo(left, top) {
    const [x, y] = middle();
    const within = (value, most) => Math.min(Math.max(value, 0), most);
    const north = mercator(view.center.lat) - (within(top, 2 * y) - y) / pixelsAround();
    const east = view.center.lon + ((within(left, 2 * x) - x) / pixelsAround()) * 360;
    latitude.value = ((Math.atan(Math.sinh(2 * Math.PI * north)) * 180) / Math.PI).toFixed(6);
    longitude.value = (((east + 540) % 360) - 180).toFixed(6);
    show();
  }

  const spot = () => [parseFloat(pin.style.left), parseFloat(pin.style.top)];
  for (const event of ["plotly_relayouting", "plotly_relayout", "plotly_afterplot"]) {
    figure.on(event, (change) => {
      const { center, zoom } = figure.layout.map;
      view = { center: change?.["map.center"] ?? center, zoom: change?.["map.zoom"] ?? zoom };
      show();
    });
  }
  latitude.form.addEventListener("input", show);
  pin.hidden = false;
  show();
  if (pin.disabled) return;

  pin.addEventListener("pointerdown", (grab) => {
    const [left, top] = spot();
    pin.setPointerCapture(grab.pointerId);
    pin.onpointermove = ({ clientX, clientY }) => moveTo(left + clientX - grab.clientX, top + clientY - grab.clientY);
  });
  pin.addEventListener("lostpointercapture", () => (pin.onpointermove = null));
  pin.addEventListener("keydown", (event) => {
    if (!STEPS[event.key]) return;
    event.preventDefault();
    moveTo(...spot().map((at, axis) => at + STEPS[event.key][axis] * (event.shiftKey ? 20 : 2)));
  });
}

for (const pin of document.querySelectorAll("[data-pin]")) {
  pin.parentElement.querySelector("[data-figure]").drawing?.then(() => placePin(pin));
}
