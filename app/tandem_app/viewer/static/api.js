// Calls the service. Addresses are relative, so the page also works under a proxy's prefix.

import { askForKey, currentKey } from "./key.js";

/** A refusal by the service, or by the page on its behalf. `status` is 0 if no reply came. */
export class Problem extends Error {
  constructor({ detail, errors = [], status = 0, request_id: requestId }) {
    super(detail);
    Object.assign(this, { errors, status, requestId });
  }
}

export const get = async (path) => (await call(path)).json();
export const getBlob = async (path) => (await call(path)).blob();

/** Posts a file or a form as it is, and anything else as JSON. */
export async function post(path, content) {
  const raw = content instanceof Blob || content instanceof FormData;
  const request = raw
    ? { body: content }
    : { body: JSON.stringify(content), headers: { "Content-Type": "application/json" } };
  return (await call(path, { method: "POST", ...request })).json();
}

/** Asks for a key, and tries again, for as long as the service wants one and the user gives one. */
async function call(path, request = {}) {
  for (;;) {
    const key = currentKey();
    const headers = { ...request.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const reply = await fetch(`v1/${path}`, { ...request, headers, cache: "no-store" }).catch(() => {
      throw new Problem({ detail: "The service does not answer. Is it still running?" });
    });
    if (reply.ok) return reply;
    const body = await reply.json().catch(() => null);
    const problem = new Problem({ detail: `The service answered ${reply.status}.`, ...body, status: reply.status });
    if (reply.status !== 401 || !(await askForKey(key ? problem.message : ""))) throw problem;
  }
}
