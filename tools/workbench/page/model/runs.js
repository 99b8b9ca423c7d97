// Runs the case whenever it changes.
import { solver } from "./program.js";
import { state, update, watch } from "./state.js";

/** A run of a case that has since changed may finish within this time, so that a quick one follows a slider. */
const GRACE_TIME = 500; // ms

let running = null; // { work, since }
let stopTimer;

async function run() {
  const { work } = state;
  running = { work, since: performance.now() };
  update({ progress: 0 });
  const reply = await solver.ask(work, { do: "run" }, (progress) => update({ progress }));
  running = null;
  clearTimeout(stopTimer);
  const changes = { outcome: { work, errors: reply.errors, stopped: reply.stopped } };
  if (reply.verdict && work.opened === state.work.opened) {
    changes.result = { ...reply, work };
    const isKnown = work !== state.work || reply.scenarios.some(({ name }) => name === state.scenario);
    if (!isKnown || !state.scenario) changes.scenario = reply.verdict.governing;
  }
  const isOutdated = work !== state.work;
  update(changes);
  if (isOutdated) run();
}

function runSoon() {
  clearTimeout(stopTimer);
  if (!running) run();
  else if (running.work !== state.work)
    stopTimer = setTimeout(() => solver.stop(), running.since + GRACE_TIME - performance.now());
}

export const stopRun = () => solver.stop();

export function runAgain() {
  update({ outcome: null });
  runSoon();
}

/** Asks for more of the result that is shown, such as a history. Gives null if that is no longer shown. */
export async function askOfResult(request) {
  const { result, scenario } = state;
  const reply = await solver.ask(result.work, { scenario, ...request });
  return result === state.result && scenario === state.scenario && !reply.stopped && !reply.errors ? reply : null;
}

export const followChanges = () => watch(["work"], runAgain);
