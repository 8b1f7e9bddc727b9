// The banner that says what went wrong.

import { byId, el, fill } from "./dom.js";
import { faultItem } from "./lists.js";

/** Shows each fault with its path, or else the message. */
export function showProblem(title, error) {
  const faults = error.errors?.length ? error.errors : [{ message: error.message }];
  const trace = error.status >= 500 && error.requestId && el("p", {}, `Request ${error.requestId}`);
  fill(byId("problem-text"), el("strong", {}, title), el("ul", {}, faults.map(faultItem)), trace);
  byId("problem-close").onclick = clearProblem;
  byId("problem").hidden = false;
}

export function clearProblem() {
  byId("problem").hidden = true;
}
