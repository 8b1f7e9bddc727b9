// Turns the user's files into an instance. The service reads them, so they work here as on the command line.

import { Problem, post } from "./api.js";

const NOUNS = { instance: "instances", stops: "files of stops", fleet: "fleet files", zones: "files of zones" };

/** Keeps stops, fleet and zones, so that they may come one at a time and any may be replaced. */
export class Intake {
  #held = {};

  forget() {
    this.#held = {};
  }

  get canImport() {
    return Boolean(this.#held.stops && this.#held.fleet);
  }

  /** Resolves to {instance, warnings, name}, or to {missing}, which asks for what is still needed. */
  async add(files, settings) {
    const { instance, ...parts } = await byRole(files);
    if (instance && files.length > 1) {
      const reason = `${instance.name} is not a fleet file, which has trucks and no customers. Open an instance by itself.`;
      await post("viewer/readings", instance); // if it is faulty, its faults say more
      throw new Problem({ detail: reason });
    }
    if (instance || (parts.stops && parts.fleet)) this.forget();
    if (instance) return { ...(await post("viewer/readings", instance)), name: instance.name };
    Object.assign(this.#held, parts);
    return this.read(settings);
  }

  /** Imports the files held. `settings` are the other fields of the import. */
  async read(settings) {
    const names = Object.values(this.#held)
      .map((file) => file.name)
      .join(", ");
    if (!this.canImport) {
      const needs = [!this.#held.stops && "the stops (CSV or Excel)", !this.#held.fleet && "a fleet file (JSON)"];
      return { missing: `Holding ${names}. Now add ${needs.filter(Boolean).join(" and ")}.` };
    }
    const form = new FormData();
    for (const [name, value] of Object.entries({ ...this.#held, ...settings })) form.append(name, value);
    return { ...(await post("imports", form)), name: names, source: names };
  }
}

async function byRole(files) {
  const roles = {};
  for (const file of files) {
    const role = await roleOf(file);
    if (roles[role]) throw new Problem({ detail: `${roles[role].name} and ${file.name} are both ${NOUNS[role]}.` });
    // A copy, because a browser refuses to read a file again once it has been saved anew.
    roles[role] = new File([await file.arrayBuffer()], file.name);
  }
  return roles;
}

/** JSON is told by its fields. Without its zero bytes and its mark, UTF-16 shows them as well as UTF-8 does. */
async function roleOf(file) {
  const text = (await file.text()).replace(/[\0\ufeff\ufffd]/g, "").trimStart();
  if (/\.(km[lz]|openair)$/i.test(file.name) || /<kml[\s>]|"horizontalProjection"/.test(text)) return "zones";
  if (/^AC[ \t]/m.test(text) && /^D[PABC][ \t]+\d/m.test(text)) return "zones"; // OpenAir, often named .txt
  if (!text.startsWith("{") && !/\.(geo)?json$/i.test(file.name)) return "stops";
  if (/"customers"\s*:\s*\[\s*\{/.test(text)) return "instance";
  if (/"trucks"\s*:/.test(text)) return "fleet";
  return /"(features|coordinates)"\s*:/.test(text) ? "zones" : "instance";
}
