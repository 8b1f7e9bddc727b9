// Turns the user's files into an instance. The service reads them, so they work here as on the command line.

import { post } from "./api.js";

export class Intake {
  /** Resolves to {instance, warnings, name}. */
  async add([file]) {
    return { ...(await post("viewer/readings", file)), name: file.name };
  }
}
