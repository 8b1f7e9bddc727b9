// What is known about one place.

import { el } from "./dom.js";
import { amount, labelled, notes } from "./format.js";

export const reasonText = (reason) => reason.message || reason.code;

export function placeCard(world, schedule, place) {
  const lines = place.role === "customer" ? customerLines(world, schedule, place) : [roleLine(place)];
  return el(
    "div",
    { className: "card" },
    el("strong", {}, labelled(place.id, place.label)),
    lines.filter(Boolean).map((line) => el("div", {}, line)),
  );
}

const roleLine = (place) => (place.role === "depot" ? "Depot" : `Site: ${(place.uses ?? ["launch"]).join(", ")}`);

function customerLines({ clock, shipments }, schedule, customer) {
  const [visit, reasons] = [schedule?.visits.get(customer.id), schedule?.leftOut.get(customer.id)];
  const shipment = shipments.get(customer.id);
  const needs = [...(customer.skills ?? []), ...(customer.drone_skills ?? []).map((skill) => `${skill} on a drone`)];
  const windowLine = ({ start_s: startS, end_s: endS }) =>
    `Window from ${clock.tell(startS ?? 0)}${endS == null ? "" : ` to ${clock.tell(endS)}`}`;
  return [
    visit && `Served at ${clock.tell(visit.step.start_s)} by ${visit.vehicle.title}`,
    reasons && `Left out: ${reasons.map(reasonText).join("; ")}`,
    ...(customer.time_windows ?? []).map(windowLine),
    customer.demand && `Demand ${amount(customer.demand)}`,
    customer.pickup && `Pickup ${amount(customer.pickup)}`,
    shipment && `Shipment ${shipment.id} from ${shipment.from} to ${shipment.to}`,
    customer.release_s && `Released at ${clock.tell(customer.release_s)}`,
    needs.length && `Needs ${needs.join(", ")}`,
    ["truck", "drone"].includes(customer.served_by) && `By ${customer.served_by} only`,
    ...notes(customer.metadata),
  ];
}
