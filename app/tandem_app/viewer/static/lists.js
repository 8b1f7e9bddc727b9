// The lists beside the map: customers left out, warnings, and the steps of the selected vehicle.

import { lowest } from "./charge.js";
import { byId, el, fill, link } from "./dom.js";
import { amount, distance, labelled, notes, number, percent } from "./format.js";
import { reasonText } from "./place-card.js";

export function showLeftOut(leftOut, onPlace) {
  const item = ([id, reasons]) =>
    el(
      "li",
      {},
      link(id, () => onPlace(id)),
      reasons.map((reason) => el("div", {}, reasonText(reason))),
    );
  showList("left-out", "Left out", [...leftOut].map(item));
}

export function showWarnings(warnings) {
  const distinct = new Map(warnings.map((warning) => [`${warning.path} ${warning.message}`, warning]));
  showList("warnings", "Warnings", [...distinct.values()].map(faultItem));
}

/** An error or a warning, with the path of the field that it is about. */
export const faultItem = ({ path, message }) => el("li", {}, path && [el("code", {}, path), " "], message);

/** `onStep` is given the step that is clicked. A null vehicle hides the list. */
export function showSteps(clock, vehicle, onStep) {
  byId("steps").hidden = !vehicle;
  if (!vehicle) return;
  const facts = [
    vehicle.distanceM !== undefined && distance(vehicle.distanceM),
    vehicle.gauge && `${vehicle.gauge.name} down to ${percent(lowest(vehicle.gauge))}`,
    ...notes(vehicle.metadata),
  ];
  const row = ({ step, text, where }) => {
    const cells = [link(clock.tell(step.start_s), () => onStep(step)), text, labelled(where, step.label)];
    if (step.load != null) cells.push(`${amount(step.load)} aboard`);
    return el(
      "tr",
      {},
      cells.map((cell) => el("td", {}, cell)),
    );
  };
  fill(byId("steps-title"), vehicle.title);
  fill(byId("steps-facts"), facts.filter(Boolean).join(" · "));
  fill(byId("steps-rows"), vehicle.entries.map(row));
}

function showList(id, title, items) {
  const section = byId(id);
  section.hidden = items.length === 0;
  fill(section.querySelector("summary"), `${title} (${number(items.length)})`);
  fill(section.querySelector("ul"), items);
}
