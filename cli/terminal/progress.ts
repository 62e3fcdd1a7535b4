import { formatNumber, formatQuantity } from "../../runtime/format.ts";
import type { Progress } from "../../runtime/mod.ts";
import { formatSeconds } from "./style.ts";

const BAR_WIDTH = 24;
/** Where standard error is a log, it gets a line this often instead of a bar that redraws itself. */
const LOG_INTERVAL_S = 10;

/** One line of progress. The time left assumes that steps go on at `stepsPerSecond`. */
export function progressLine({ step, steps, time, loops, error }: Progress, stepsPerSecond: number): string {
  const filled = Math.floor(BAR_WIDTH * step / steps);
  const left = stepsPerSecond > 0 ? `  ${formatSeconds((steps - step) / stepsPerSecond)} left` : "";
  const share = `${Math.floor(100 * step / steps)}%`.padStart(4);
  const reached = loops === undefined
    ? `step ${step}/${steps}  t = ${formatQuantity(time, "s", 3)}`
    : `${loops} loops${error === undefined ? "" : `  error ${formatNumber(100 * error, 2)}%`}`;
  return `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${share}  ${reached}${left}`;
}

export class ProgressBar {
  readonly #isLive = Deno.stderr.isTerminal();
  readonly #history: { step: number; seconds: number }[];
  #lastShown = performance.now() / 1000;
  #isDrawn = false;

  constructor({ step }: Progress) {
    this.#history = [{ step, seconds: this.#lastShown }];
  }

  update(progress: Progress): void {
    const seconds = performance.now() / 1000;
    // The recent pace counts: a cascade slows down as it grows.
    this.#history.push({ step: progress.step, seconds });
    if (this.#history.length > 100) this.#history.shift();
    if (!this.#isLive && seconds - this.#lastShown < LOG_INTERVAL_S) return;
    const [earlier] = this.#history;
    const line = progressLine(progress, (progress.step - earlier.step) / (seconds - earlier.seconds));
    this.#write(this.#isLive ? `\r${line}\x1b[K` : `${line}\n`);
    [this.#lastShown, this.#isDrawn] = [seconds, this.#isLive];
  }

  clear(): void {
    if (this.#isDrawn) this.#write("\r\x1b[K");
    this.#isDrawn = false;
  }

  #write(text: string): void {
    Deno.stderr.writeSync(new TextEncoder().encode(text));
  }
}
