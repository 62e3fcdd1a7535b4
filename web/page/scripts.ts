// Where a script comes from and goes to: a link, a file, or the browser's memory.
import { decodeScript } from "../../dsl/decode.ts";
import { fragmentOf, MAX_SCRIPT_BYTES, type Script, scriptName, scriptOf } from "../link.ts";
import { memory, toast } from "./dom.ts";

const PARTICLE_FILE = /\.(csv|tsv|txt|dat|h5|hdf5)$/i;

export function linkedScript(): Script | undefined {
  try {
    return scriptOf(location.hash);
  } catch (error) {
    toast((error as Error).message);
  }
}

export function draft(): Script | undefined {
  const text = memory.get("script");
  return text === undefined ? undefined : { name: scriptName(memory.get("name") ?? ""), text };
}

/** A link in the address bar no longer stands for what is in the editor, so it goes. */
export function keepDraft({ name, text }: Script): void {
  memory.set("name", name);
  memory.set("script", text);
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

export async function share(script: Script): Promise<void> {
  history.replaceState(null, "", fragmentOf(script));
  try {
    await navigator.clipboard.writeText(location.href);
    toast("Copied a link that carries this script.");
  } catch {
    toast("The address bar now holds a link that carries this script.");
  }
}

/** Sorts the files that the user has chosen into a script and files of particles. */
export async function readFiles(chosen: readonly File[]): Promise<{ script?: Script; particles: File[] }> {
  const particles = chosen.filter(({ name }) => PARTICLE_FILE.test(name));
  const [file, another] = chosen.filter((file) => !particles.includes(file));
  if (particles.length > 0) toast(`A species can now load ${particles.map(({ name }) => `\`${name}\``).join(", ")}.`);
  if (!file) return { particles };
  const text = file.size <= MAX_SCRIPT_BYTES ? decodeScript(await file.bytes()) : undefined;
  if (another) toast("Open one script at a time.");
  else if (text === undefined || text.includes("\0")) {
    toast(`\`${file.name}\` is no script: that is plain text of 1 MiB at most.`);
  } else return { script: { name: scriptName(file.name), text }, particles };
  return { particles };
}
