// The download buttons.

import { byId, el, fill } from "./dom.js";

const LABELS = {
  "plan.json": "Plan (JSON)",
  "plan.csv": "Run sheet (CSV)",
  "plan.geojson": "Map (GeoJSON)",
  "missions.zip": "Drone missions",
};
const RELEASE_MS = 60000;

/** A button for each file name. `onChoose` is given the name. */
export function showDownloads(names, onChoose) {
  const button = (name) => el("button", { type: "button", title: name, onclick: () => onChoose(name) }, LABELS[name]);
  fill(
    byId("downloads"),
    Object.keys(LABELS)
      .filter((name) => names.includes(name))
      .map(button),
  );
}

export function saveFile(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), RELEASE_MS);
}
