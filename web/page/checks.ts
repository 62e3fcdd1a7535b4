// Has the script checked whenever typing pauses, and shows what is found.
import { internalFault } from "../../runtime/errors.ts";
import { counted } from "../../runtime/format.ts";
import type { Editor } from "../editor/editor.ts";
import type { Checker, Findings } from "../workers/checker.ts";
import type { Job } from "../workers/job.ts";
import { Channel } from "./channel.ts";
import { byId, element } from "./dom.ts";
import { listProblems } from "./problems.ts";
import type { Sliders } from "./sliders.ts";

const PAUSE_MS = 200;

export class Checks {
  readonly #checker = new Channel<Checker>("workers/checker.js");
  #timer?: ReturnType<typeof setTimeout>;
  #isBusy = false;
  #changes = 0;

  constructor(readonly editor: Editor, readonly sliders: Sliders, readonly job: () => Job) {}

  request(): void {
    this.#changes++;
    byId("health").ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#isBusy || this.#check(), PAUSE_MS);
  }

  async #check(): Promise<void> {
    const changes = this.#changes;
    this.#isBusy = true;
    const findings = await this.#checker.call("check", this.job())
      .catch((error): Findings => ({ diagnostics: [internalFault(error)], hints: [] }));
    this.#isBusy = false;
    if (changes === this.#changes) this.#show(findings);
    else this.request();
  }

  #show(findings: Findings): void {
    const { diagnostics, wholeParams, plan = [] } = findings;
    this.editor.show(findings);
    this.sliders.update(wholeParams);
    listProblems(byId("problems"), diagnostics, (place) => this.editor.select(place));
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    const [mood, text] = errors > 0
      ? ["bad", counted(errors, "error")]
      : diagnostics.length > 0
      ? ["warn", counted(diagnostics.length, "warning")]
      : ["good", "No errors"];
    Object.assign(byId("health"), { className: `badge ${mood}`, textContent: text, ariaBusy: "false" });
    byId("plan").replaceChildren(
      ...plan.map(([label, text]) => element("div", {}, element("dt", {}, label), element("dd", {}, text))),
    );
  }
}
