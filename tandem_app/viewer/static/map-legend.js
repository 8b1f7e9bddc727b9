// The key under the map. It lists only what the map shows.

import { el, fill } from "./dom.js";

export function showLegend(node, world, schedule) {
  const sites = [...world.places.values()].filter((place) => place.role === "site");
  const isHub = (site) => site.uses?.some((use) => use !== "launch");
  const has = (kind) => schedule?.vehicles.some((vehicle) => vehicle.kind === kind);
  const entries = [
    ["depot", "Depot", true],
    ["by-truck", schedule ? "By truck" : "Customer", !schedule || has("truck")],
    ["by-drone", has("drone") ? "By drone" : "By robot", has("drone") || has("robot")],
    ["site", "Launch site", sites.some((site) => !isHub(site))],
    ["hub", "Dock or parking", sites.some(isHub)],
    ["meeting", "Stop en route", schedule?.vehicles.some(({ stops }) => stops.some(({ step }) => step.en_route))],
    ["zone", "No-fly zone", world.zones.length],
    ["left-out", "Left out", schedule?.leftOut.size],
  ];
  const item = ([name, text]) => el("span", {}, el("i", { className: `mark ${name}` }), text);
  fill(node, entries.filter((entry) => entry[2]).map(item), windItem(world.instance.airspace?.wind));
}

function windItem(wind) {
  if (!wind?.speed_mps) return null;
  const arrow = el("b", { className: "wind", style: { rotate: `${wind.from_deg}deg` } }, "↓");
  return el("span", {}, arrow, `Wind ${wind.speed_mps} m/s from ${wind.from_deg}°`);
}
