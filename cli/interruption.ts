// Ctrl-C and SIGTERM ask a command to stop in good order.

/** As shells report a process that the signal ended. */
const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;
/** One key press can arrive twice: from the terminal, and passed on by `deno task` or `npx`. */
const ECHO_MS = 1000;

export class Interruption implements Disposable {
  readonly #controller = new AbortController();
  readonly #listeners: [Deno.Signal, () => void][] = [];
  #firstAt = 0;
  /** Set once a signal has come. */
  exitCode?: number;

  constructor() {
    for (const name of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
      const listener = (): void => {
        if (this.exitCode === undefined) {
          [this.exitCode, this.#firstAt] = [EXIT_CODES[name], performance.now()];
          this.#controller.abort();
        } else if (name === "SIGINT" && performance.now() - this.#firstAt > ECHO_MS) Deno.exit(EXIT_CODES[name]);
      };
      Deno.addSignalListener(name, listener);
      this.#listeners.push([name, listener]);
    }
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  [Symbol.dispose](): void {
    for (const [name, listener] of this.#listeners) Deno.removeSignalListener(name, listener);
  }
}
