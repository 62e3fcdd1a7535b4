// The folder of one run or scan: which it is, and that no other result is lost to it or mixed with it.
import { basename, join, parse } from "node:path";
import { REPORT, RESULTS, SCRIPT } from "../../io/layout.ts";
import { isText, misfit, type Shape } from "../../runtime/stored/shape.ts";
import { type Command, misuse } from "../arguments.ts";
import type { Script } from "../script.ts";
import { note, shellWords } from "../terminal/notes.ts";
import { exists, isDiskFull, isLitter, list, reasonOf, remove, writeWhole, writing } from "./disk.ts";

const MANIFEST = "manifest.json";
const FORMAT = { format: "sauter-folder", format_version: 1 } as const;

/** Written first, so that even the folder of a killed run can be told from one of the user's. */
interface Manifest {
  readonly command: string;
  readonly script: string;
  /** The options that shaped the results, as they were typed. */
  readonly settings: readonly string[];
  /** The files and subfolders that may come to lie beside it. */
  readonly entries: readonly string[];
}

/** Every file that we put in a subfolder has a name like this. */
const NUMBERED = /^\w+_\d+\.(h5|checkpoint|folder|piece|json)$/;

function readManifest(folder: string): Manifest | undefined {
  try {
    const found = JSON.parse(Deno.readTextFileSync(join(folder, MANIFEST)));
    const isKnown = found.format === FORMAT.format && found.format_version === FORMAT.format_version;
    const shape: Shape = { command: isText, script: isText, settings: [isText], entries: [isText] };
    return isKnown && !misfit(found, shape) ? found : undefined;
  } catch {
    return undefined;
  }
}

/** The paths in a folder of ours, in an order in which they can be removed. */
function ownPaths(folder: string): string[] {
  const refuse = (reason: string): Error =>
    misuse(`Will not overwrite \`${folder}\`: ${reason}`, "Move it away, or give another --out", "folder-in-use");
  const names = list(folder);
  const entries = readManifest(folder)?.entries;
  if (!entries && !names.every(isLitter)) throw refuse("it is not a folder of Sauter's results");
  const paths = names.filter((name) => name !== MANIFEST).flatMap((name) => {
    const path = join(folder, name);
    const inner = Deno.lstatSync(path).isDirectory ? list(path) : [];
    const stranger = isLitter(name) || entries?.includes(name)
      ? inner.filter((file) => !NUMBERED.test(file) && !isLitter(file)).map((file) => join(name, file))[0]
      : name;
    if (stranger) throw refuse(`it holds \`${stranger}\`, which Sauter did not write`);
    return [...inner.map((file) => join(path, file)), path];
  });
  return [...paths, join(folder, MANIFEST)];
}

function settingsOf({ params, precision, backend, over }: Command): string[] {
  return [
    ...Object.entries(over).flatMap(([name, range]) => ["--over", `${name}=${range}`]),
    ...Object.entries(params).flatMap(([name, value]) => ["--set", `${name}=${value}`]),
    ...precision ? ["--precision", precision] : [],
    ...backend === "wasm" ? [] : ["--backend", backend],
  ];
}

/** `out/NAME`, then `out/NAME-2`, and so on. */
class DefaultFolders {
  readonly #stem: string;

  constructor(scriptFile: string) {
    this.#stem = parse(scriptFile).name.replace(/^\.*$/, "script");
  }

  at(number: number): string {
    return join("out", number === 1 ? this.#stem : `${this.#stem}-${number}`);
  }

  /** The numbers in use, highest first. */
  get taken(): number[] {
    return list("out").filter((name) => name.startsWith(this.#stem)).flatMap((name) => {
      const suffix = name.slice(this.#stem.length);
      return suffix === "" ? [1] : /^-[1-9]\d{0,8}$/.test(suffix) ? [-Number(suffix)] : [];
    }).sort((a, b) => b - a);
  }
}

export class ResultsFolder implements Disposable {
  readonly #command: Command;
  readonly #script: Script;
  readonly #defaults: DefaultFolders;
  /** Unknown until it is opened, if it is to be the next free default folder. */
  #path?: string;
  #lock?: Deno.FsFile;
  #isOpen = false;
  /** The folders that opening it made, innermost first. */
  #made: string[] = [];
  /** The files and subfolders that the command will write, besides those of every folder. */
  entries: readonly string[] = [];

  /**
   * Chooses the folder, and changes nothing yet.
   *
   * @throws {SetupError} If it cannot be used.
   */
  constructor(command: Command, script: Script) {
    [this.#command, this.#script, this.#defaults] = [command, script, new DefaultFolders(script.file)];
    const { out, resume, overwrite, name } = command;
    this.#asSetup(() => {
      const isOfThis = (folder: string): boolean => {
        const manifest = readManifest(folder);
        return manifest?.command === name && manifest.script === basename(script.file);
      };
      const { taken } = out === undefined ? this.#defaults : { taken: [] };
      this.#path = out ?? (resume || overwrite ? taken.map((k) => this.#defaults.at(k)).find(isOfThis) : undefined);
      if (resume && (this.#path === undefined || list(this.#path).length === 0)) {
        throw misuse(
          `There is no ${name} to resume in \`${this.#path ?? this.#defaults.at(1)}\``,
          `Name its folder with --out, or leave out --resume to start the ${name}`,
          "nothing-to-resume",
        );
      }
      if (this.#path !== undefined && list(this.#path).length > 0) this.#claim();
    });
  }

  get path(): string {
    return this.#path!;
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** What to type to go on from a stop. */
  get resumeCommand(): string {
    const { name, ranks } = this.#command;
    const options = [...settingsOf(this.#command), "--out", this.path, "--resume", ...ranks ? ["--mpi"] : []];
    return shellWords(["sauter", name, this.#script.file, ...options]);
  }

  /** What was found in it, if it is resumed. */
  get manifest(): Manifest | undefined {
    return readManifest(this.path);
  }

  /** The path of something in it. The first call makes or empties the folder, so a faulty script never gets that far. */
  at(...names: string[]): string {
    if (!this.#isOpen) this.#asSetup(() => this.#open());
    return join(this.path, ...names);
  }

  /** Takes back a new folder, when the script turns out to be faulty after all. */
  discard(): void {
    if (!this.#isOpen || this.#command.resume) return;
    this.#isOpen = false;
    try {
      for (const path of [...ownPaths(this.path), ...this.#made]) remove(path);
    } catch {
      // Someone else has put something there, and it stays.
    }
  }

  [Symbol.dispose](): void {
    this.#lock?.close();
    this.#lock = undefined;
  }

  #asSetup(task: () => void): void {
    try {
      task();
    } catch (error) {
      this[Symbol.dispose]();
      if ("diagnostics" in (error as Error)) throw error;
      const path = this.#path ?? "out";
      if (isDiskFull(error)) {
        writing(path, () => {
          throw error;
        });
      }
      throw misuse(
        `Cannot keep results in \`${path}\`: ${reasonOf(error)}`,
        "Give another folder with --out",
        "bad-folder",
      );
    }
  }

  /** Locks the folder against other processes, and checks that what it holds may be written over. */
  #claim(): void {
    let isFree = true;
    try {
      if (!this.#lock) isFree = (this.#lock = Deno.openSync(this.path)).tryLockSync(true);
    } catch {
      // Windows and some network file systems cannot lock a folder.
    }
    if (!isFree) {
      throw misuse(`Another run is writing to \`${this.path}\``, "Wait for it, or give another --out", "folder-in-use");
    }
    if (this.#command.overwrite) ownPaths(this.path);
    else if (!this.#command.resume && !list(this.path).every(isLitter)) {
      throw misuse(
        `The folder \`${this.path}\` is not empty`,
        this.manifest
          ? "Give another --out, or --resume to go on, or --overwrite to replace its results"
          : "Give another --out",
        "folder-in-use",
      );
    }
  }

  #makeNextDefault(): void {
    const hadOut = list("out").length > 0;
    Deno.mkdirSync("out", { recursive: true });
    for (let number = (this.#defaults.taken[0] ?? 0) + 1;; number++) {
      try {
        Deno.mkdirSync(this.#path = this.#defaults.at(number));
        if (number > 1) note(`\`${this.#defaults.at(number - 1)}\` is taken, so results go to \`${this.path}\``);
        this.#made = [this.path, ...hadOut ? [] : ["out"]];
        return;
      } catch (error) {
        if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
      }
    }
  }

  #open(): void {
    if (this.#path === undefined) this.#makeNextDefault();
    else {
      for (let path = this.path; !exists(path); path = parse(path).dir || ".") this.#made.push(path);
      Deno.mkdirSync(this.path, { recursive: true });
    }
    this.#claim();
    if (this.#command.overwrite) ownPaths(this.path).forEach(remove);
    this.#isOpen = true;
    const manifest: Manifest = {
      command: this.#command.name,
      script: basename(this.#script.file),
      settings: settingsOf(this.#command),
      entries: [SCRIPT, RESULTS, REPORT, ...this.entries],
    };
    if (!this.manifest) writeWhole(this.at(MANIFEST), [JSON.stringify({ ...FORMAT, ...manifest }, null, 2), "\n"]);
    if (!exists(this.at(SCRIPT))) writeWhole(this.at(SCRIPT), [this.#script.source]);
  }
}
