// Type-checked against the types that openapi-typescript makes from openapi.json.
import createClient from "openapi-fetch";
import type { components, paths } from "./tandem.js";

type Schemas = components["schemas"];

const instance: Schemas["Instance"] = {
  depots: [{ id: "depot", location: { x: 0, y: 0 } }],
  customers: [{ id: "farm", location: { x: 1500, y: 2500 }, time_windows: [{ start_s: 0, end_s: 900 }] }],
  trucks: [{ id: "van", start: "depot", drones: { type: "quad", count: 1 } }],
  drone_types: [{ id: "quad", endurance_s: 1200 }],
  profiles: { road: { source: "straight", speed_mps: 10 } },
};

export async function solve(baseUrl: string): Promise<Schemas["Plan"] | Schemas["ProblemCode"]> {
  const client = createClient<paths>({ baseUrl });
  const created = await client.POST("/v1/jobs", { body: { instance, options: { time_limit_s: 1 } } });
  if (created.error) return created.error.code;

  const path = { job_id: created.data.id };
  await client.GET("/v1/jobs/{job_id}", { params: { path, query: { wait_s: 30 } } });
  const plan = await client.GET("/v1/jobs/{job_id}/plan", { params: { path } });
  return plan.error ? plan.error.code : plan.data;
}

export const order: Schemas["Customer"] = { id: "a", demand: { litres: 80 }, pickup: 2, metadata: { door: "B" } };
export const shipment: Schemas["Shipment"] = { id: "blood", from: "clinic", to: "lab", amount: 1 };

// @ts-expect-error: an amount holds numbers
export const vague: Schemas["Customer"] = { id: "a", demand: { litres: "some" } };
// @ts-expect-error: the field is time_windows
export const misspelt: Schemas["Customer"] = { id: "farm", time_window: [] };
// @ts-expect-error: not a status
export const status: Schemas["JobStatus"] = "done";
