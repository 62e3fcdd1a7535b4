// The bar that starts and stops a run, and says how it stands.
import { typesetUnit } from "../../io/report/model.ts";
import { formatNumber, formatQuantity } from "../../runtime/format.ts";
import type { Progress } from "../../runtime/mod.ts";
import type { News, Phase } from "../workers/run.ts";
import { byId } from "./dom.ts";

const LABELS: Readonly<Record<Phase, string>> = {
  compiling: "Compiling",
  starting: "Setting up",
  running: "Running",
  paused: "Paused",
  stopping: "Stopping",
  done: "Done",
  stopped: "Stopped",
  failed: "Failed",
};

function extentOf({ step, steps, time, loops, error }: Progress): string[] {
  if (loops !== undefined) {
    return [`${loops} loops`, error === undefined ? "" : `error ${formatNumber(100 * error, 2)} %`];
  }
  return [
    step === steps ? `${step} steps` : `step ${step} of ${steps}`,
    `t = ${typesetUnit(formatQuantity(time, "s", 3))}`,
  ];
}

function detailsOf({ phase, progress, seconds, engine }: News): string {
  return [
    ...progress ? extentOf(progress) : [],
    phase !== "running" && seconds !== undefined && `ran for ${formatNumber(seconds, 2)} s`,
    engine,
  ].filter(Boolean).join(" · ");
}

/** Only a change is written: screen readers announce each one. */
function write(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** Without a phase, nothing has been run. */
export function showStatus(state: News): void {
  const { phase, progress, hasResults } = state;
  const isLive = phase !== undefined && !["done", "stopped", "failed"].includes(phase);
  const hadFocus = document.activeElement;
  document.body.dataset.phase = phase ?? "idle";
  write("phase", phase ? LABELS[phase] : "Ready");
  write("details", detailsOf(state));
  write("pause-label", phase === "paused" ? "Resume" : "Pause");
  byId<HTMLButtonElement>("pause").disabled = phase !== "running" && phase !== "paused";
  byId<HTMLButtonElement>("stop").disabled = !isLive;
  if (hadFocus instanceof HTMLButtonElement && hadFocus.disabled) byId("run").focus();
  for (const button of byId("downloads").querySelectorAll<HTMLButtonElement>("[data-format]")) {
    button.disabled = !hasResults;
  }
  const bar = byId<HTMLProgressElement>("progress");
  if (isLive && !progress) bar.removeAttribute("value");
  else bar.value = phase === "done" ? 1 : progress ? progress.step / progress.steps : 0;
}
