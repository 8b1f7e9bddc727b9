// Turns timed steps into spans: {kind, startS, endS, text, path}. The path is one point for a halt, and empty
// where coordinates are unknown. Kinds: driving, flying, serving, handling, waiting.

import { percent } from "./format.js";

const SHORTEST_S = 1e-6;

export const positionName = ({ place, en_route: point }) =>
  point ? `${percent(point.fraction)} of the way from ${point.from} to ${point.to}` : place;

export const droneName = (sortie, type) => `${type.kind === "ground" ? "robot" : "drone"} ${sortie.drone}`;

/** The way from one step to the next: by the road's geometry, by the corners flown, or straight. */
export function legPath(world, before, step) {
  const path = [before.location, ...(step.geometry ?? step.via ?? []), step.location].map(world.point);
  return path.includes(null) ? [] : path;
}

/** What a truck's step does, in words. `names` gives the drone of each sortie. */
export function truckTask(step, names) {
  if (step.sortie) return `${step.action} ${names.get(step.sortie)}`;
  return step.microhub ? `${step.action} ${step.microhub}` : step.action;
}

/** The route, where a leg along a corridor that has no geometry gets that of the sites which it passes. */
export function alongCorridor(world, route) {
  const { corridor } = world.trucks.get(route.truck);
  if (!corridor?.length) return route;
  let reached = -1;
  const steps = route.steps.map((step) => {
    const [from, to] = [reached, step.action === "end" ? corridor.length : corridor.indexOf(step.place)];
    reached = Math.max(reached, to);
    // Between a depot and the corridor, nothing says which of its sites the truck passes.
    if (step.geometry || from < 0 || to < 0 || to === corridor.length) return step;
    return { ...step, geometry: corridor.slice(from + 1, to).map((id) => world.places.get(id).location) };
  });
  return { ...route, steps };
}

export function truckSpans(world, route, names) {
  const spans = route.steps.slice(1).flatMap((step, index) => {
    const [before, where] = [route.steps[index], positionName(step)];
    const readyS = Math.min(step.start_s, step.arrival_s + setupS(world, before, step));
    const awaited = step.action === "recover" ? `for ${names.get(step.sortie)} ` : "";
    return [
      span("driving", before.end_s, step.arrival_s, `drive to ${where}`, legPath(world, before, step)),
      halt(world, step, "handling", step.arrival_s, readyS, `set up at ${where}`),
      halt(world, step, "waiting", readyS, step.start_s, `wait ${awaited}at ${where}`),
      task(world, step, truckTask(step, names)),
    ];
  });
  return spans.filter(lasts);
}

/** `launch` is the truck's step that sends the sortie off, if one does. */
export function sortieSpans(world, sortie, type, launch) {
  const [kind, verb] = type.kind === "ground" ? ["driving", "drive"] : ["flying", "fly"];
  const spans = sortie.steps.slice(1).flatMap((step, index) => {
    const [before, where] = [sortie.steps[index], positionName(step)];
    const leg = span(kind, before.end_s, step.arrival_s, `${verb} to ${where}`, legPath(world, before, step));
    return [
      { ...leg, climbS: type.takeoff_s, descentS: type.landing_s },
      halt(world, step, "waiting", step.arrival_s, step.start_s, `wait at ${where}`),
      task(world, step, step.action),
    ];
  });
  return [task(world, launch ?? sortie.steps[0], "launch"), ...spans].filter(lasts);
}

/** A microhub's tow and its replenishing, from the routes of the trucks that do them. */
export function microhubSpans(world, microhub, routes) {
  const spans = routes.flatMap(({ truck, steps }) =>
    steps.flatMap((step, index) => {
      if (step.microhub !== microhub.id) return [];
      if (step.action !== "park") return task(world, step, step.action);
      const [before, text] = [steps[index - 1], `towed to ${step.place} by ${truck}`];
      return span("driving", before.end_s, step.arrival_s, text, legPath(world, before, step));
    }),
  );
  return spans.filter(lasts).sort((a, b) => a.startS - b.startS);
}

const span = (kind, startS, endS, text, path) => ({ kind, startS, endS, text, path });
const lasts = ({ startS, endS }) => endS - startS > SHORTEST_S;

function halt(world, step, kind, startS, endS, text) {
  return span(kind, startS, endS, text, step.location ? [world.point(step.location)] : []);
}

function task(world, step, words) {
  const [kind, text] = step.action === "serve" ? ["serving", "serve"] : ["handling", `${words} at`];
  return halt(world, step, kind, step.start_s, step.end_s, `${text} ${positionName(step)}`);
}

function setupS(world, before, step) {
  if (positionName(step) === positionName(before)) return 0;
  if (step.en_route) return world.instance.rules?.en_route?.stop_s ?? 0;
  const [origin, place] = [world.places.get(before.place), world.places.get(step.place)];
  return place.role === "customer" && origin && sameAddress(origin, place) ? 0 : (place.setup_s ?? 0);
}

const sameAddress = (a, b) =>
  (a.address_id ?? a.id) === (b.address_id ?? b.id) || (a.point && String(a.point) === String(b.point));
