// The choice of where a script runs, and what this browser cannot offer.
import type { BackendName, Precision } from "../../runtime/mod.ts";
import type { Job } from "../workers/job.ts";
import { byId } from "./dom.ts";

export function chosenEngine(): Pick<Job, "backend" | "precision"> {
  return {
    backend: byId<HTMLSelectElement>("backend").value as BackendName,
    precision: byId<HTMLSelectElement>("precision").value as Precision || undefined,
  };
}

export function setUpEngine(onChange: () => void): void {
  byId("backend").onchange = byId("precision").onchange = onChange;
  if ("gpu" in navigator) return;
  const option = byId("backend").querySelector<HTMLOptionElement>('[value="webgpu"]')!;
  option.disabled = true;
  option.text += isSecureContext ? " (not in this browser)" : " (needs HTTPS)";
}
