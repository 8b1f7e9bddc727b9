// Starts the page that the service serves, and ties its controls to what they do.

import { get } from "./api.js";
import { Board } from "./board.js";
import { byId, el, fill } from "./dom.js";
import { watchForFiles } from "./files.js";
import { Intake } from "./intake.js";
import { askForKey } from "./key.js";
import { clearProblem, showProblem } from "./problems.js";
import { showStatus } from "./progress.js";
import { Run } from "./run.js";

const { tiles, methods, time_limit_s: timeLimitS } = JSON.parse(byId("data").textContent);
const board = new Board(tiles);
const intake = new Intake();
let run = null;

/** Does one thing that the user asked for, in place of whatever went before. */
async function act(failure, action, { stoppable = false } = {}) {
  run?.abandon();
  const mine = (run = new Run(board));
  clearProblem();
  setBusy(true, stoppable);
  try {
    await action(mine);
  } catch (error) {
    if (mine.signal.aborted) return;
    showStatus("");
    showProblem(failure, error);
  }
  if (mine === run) setBusy(false, false);
}

function setBusy(busy, stoppable) {
  document.body.ariaBusy = busy;
  Object.assign(byId("solve"), { hidden: stoppable, disabled: busy || !board.world });
  byId("stop").hidden = !stoppable;
}

/** `read` resolves to {instance, warnings, name}, or to {missing} with what is still needed. */
function open(failure, read) {
  return act(failure, async ({ signal }) => {
    showStatus("Reading…");
    const { instance, warnings, name, source, missing } = await read();
    signal.throwIfAborted();
    showStatus(missing ?? `Ready to solve${source ? ` ${source}` : ""}`);
    if (missing) return;
    history.replaceState(null, "", location.pathname);
    board.showInstance(instance, warnings, name);
  });
}

function openExample(name) {
  byId("example").value = name;
  intake.forget();
  return open("The example cannot be opened", async () => ({ instance: await get(`examples/${name}`), name }));
}

function openFiles(files) {
  byId("example").value = "";
  return open(`Cannot open ${files.map((file) => file.name).join(", ")}`, () => intake.add(files, importSettings()));
}

function importSettings() {
  const given = [...byId("reading").elements].filter((field) => field.value.trim());
  return Object.fromEntries(given.map((field) => [field.name, field.value.trim()]));
}

function importAgain() {
  if (intake.canImport) open("The files cannot be used", () => intake.read(importSettings()));
}

function openAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const [id, otherId] = ["job", "truck_only"].map((name) => encodeURIComponent(wanted.get(name) ?? ""));
  if (id) act("The job cannot be shown", (mine) => mine.resume(id, otherId), { stoppable: true });
}

function solve(event) {
  event.preventDefault();
  byId("more").open = false;
  const figures = [...byId("controls").querySelectorAll("input[type=number]")].filter((field) => field.value !== "");
  const options = Object.fromEntries(figures.map((field) => [field.name, field.valueAsNumber]));
  options.method = byId("method").value;
  act("It cannot be solved", (mine) => mine.solve(options, byId("compare").checked), { stoppable: true });
}

async function listExamples() {
  const { items } = await get("examples");
  const card = ({ id, name }) =>
    el("button", { type: "button", onclick: () => openExample(id) }, el("strong", {}, id), name);
  fill(
    byId("example"),
    new Option("Examples…", ""),
    items.map(({ id }) => new Option(id, id)),
  );
  fill(byId("examples"), items.map(card));
}

byId("time-limit").value = timeLimitS;
fill(
  byId("method"),
  methods.map((name) => new Option(name, name)),
);
byId("controls").onsubmit = solve;
byId("example").onchange = ({ target }) => target.value && openExample(target.value);
byId("reading").onchange = importAgain;
byId("stop").onclick = () => run.stop().catch((error) => showProblem("It cannot be stopped", error));
byId("change-key").onclick = async () => (await askForKey()) && location.reload();
window.onhashchange = openAddress;
watchForFiles(openFiles);
listExamples().then(openAddress, (error) => showProblem("The service cannot be used", error));
