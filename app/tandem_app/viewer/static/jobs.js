// Follows a job to its end.

import { Problem, get } from "./api.js";

const WAIT_S = 0.5;
const RETRY_MS = 1000;
const MAX_RETRIES = 30;
const PASSING_STATUSES = [0, 429, 502, 503, 504];

export const isOpen = (job) => job.status === "queued" || job.status === "running";

/** Yields the job at each change, and last when it has ended. A slow reader skips the changes in between. */
export async function* changes(id, signal) {
  let job = await patiently(`jobs/${id}`, signal);
  yield job;
  while (isOpen(job)) {
    const { revision } = job;
    job = await patiently(`jobs/${id}?wait_s=${WAIT_S}`, signal);
    if (job.revision !== revision || !isOpen(job)) yield job;
  }
  if (job.error) throw new Problem({ detail: job.error.message, errors: job.error.errors });
}

/** A GET that outlasts a restart of the service, and throws once `signal` is aborted. */
export async function patiently(path, signal) {
  for (let retries = 0; ; retries++) {
    try {
      const reply = await get(path);
      signal.throwIfAborted();
      return reply;
    } catch (error) {
      signal.throwIfAborted();
      if (!PASSING_STATUSES.includes(error.status) || retries === MAX_RETRIES) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
