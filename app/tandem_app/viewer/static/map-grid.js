// A labelled grid of coordinates, which gives a map without tiles its bearings.

import { addCanvas } from "./map-canvas.js";

const LEAST_GAP_PX = 110;

export function addGrid(map, geographic) {
  const repaint = addCanvas(map, "grid", 250, (context, size) => {
    if (!size.x || !size.y) return;
    const view = map.getBounds();
    Object.assign(context, { strokeStyle: "#e2e6e4", fillStyle: "#8a938f", lineWidth: 1 });
    for (const [east, text] of ticks(view.getWest(), view.getEast(), size.x, geographic && "EW")) {
      const { x } = map.latLngToContainerPoint([view.getNorth(), east]);
      rule(context, x + 0.5, 0, x + 0.5, size.y);
      context.fillText(text, x + 4, 12);
    }
    context.textAlign = "right";
    for (const [north, text] of ticks(view.getSouth(), view.getNorth(), size.y, geographic && "NS")) {
      const { y } = map.latLngToContainerPoint([north, view.getWest()]);
      rule(context, 0, y + 0.5, size.x, y + 0.5);
      if (y > 30) context.fillText(text, size.x - 4, y - 4);
    }
  });
  repaint();
}

function rule(context, x1, y1, x2, y2) {
  context.beginPath();
  context.moveTo(x1, y1);
  context.lineTo(x2, y2);
  context.stroke();
}

/** Round values between two, each with its label: degrees if `sides` names the hemispheres, else metres. */
function* ticks(low, high, pixels, sides) {
  const least = ((high - low) * LEAST_GAP_PX) / pixels;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= least);
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  for (let index = Math.ceil(low / step); index * step < high; index++) {
    const value = index * step;
    const degrees = value - 360 * Math.round(value / 360);
    if (sides) yield [value, `${Math.abs(degrees).toFixed(digits)}°${sides[degrees < 0 ? 1 : 0]}`];
    else yield [value, step >= 1000 ? `${value / 1000} km` : `${value.toFixed(digits)} m`];
  }
}
