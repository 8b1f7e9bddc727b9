// The status line, with a small chart of the objective as the search lowers it.

import { byId, fill, svg } from "./dom.js";

const [WIDTH, HEIGHT] = [100, 20];
const LEAST_POINTS = 3;
let history = [];

export function showStatus(text) {
  fill(byId("status"), text);
}

export function clearProgress() {
  history = [];
  fill(byId("progress"));
}

/** Adds a plan's summary to the chart. Returns the share of the first objective that has been taken off. */
export function recordProgress({ objective, unassigned }) {
  // Serving one more customer may raise the objective, so the chart starts again.
  history = history.filter((point) => point.unassigned === unassigned);
  history.push({ objective, unassigned, atMs: performance.now() });
  const [first, last] = [history[0], history.at(-1)];
  const gain = first.objective - last.objective;
  const x = ({ atMs }) => (WIDTH * (atMs - first.atMs)) / (last.atMs - first.atMs);
  const y = (point) => (HEIGHT * (first.objective - point.objective)) / gain;
  const line = () => svg("polyline", { points: history.map((point) => `${x(point)},${y(point)}`).join(" ") });
  fill(byId("progress"), gain > 0 && history.length >= LEAST_POINTS && line());
  return gain > 0 ? gain / first.objective : 0;
}
