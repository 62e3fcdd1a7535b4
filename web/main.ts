/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// The playground: puts the page's parts together. Nothing runs until the user asks for it.
import { download } from "../io/report/browser/save.ts";
import { Editor } from "./editor/editor.ts";
import { type Example, FIRST_EXAMPLE } from "./examples.ts";
import type { Script } from "./link.ts";
import { Checks } from "./page/checks.ts";
import { byId, toast } from "./page/dom.ts";
import { chosenEngine, setUpEngine } from "./page/engine.ts";
import { setUpDivider, setUpTheme } from "./page/frame.ts";
import { setUpGallery } from "./page/gallery.ts";
import { draft, keepDraft, linkedScript, readFiles, share } from "./page/scripts.ts";
import { Session } from "./page/session.ts";
import { Sliders } from "./page/sliders.ts";
import type { Format } from "./workers/archive.ts";
import type { Job } from "./workers/job.ts";

setUpTheme();
setUpDivider();

const examples: Example[] = JSON.parse(byId("example-data").textContent);
const first = linkedScript() ?? draft() ?? examples.find(({ name }) => name === FIRST_EXAMPLE)!;
let name = first.name;
let files: File[] = [];

const editor = new Editor(byId("editor"), first.text, () => {
  keepDraft(job());
  refresh();
});
const session = new Session((place) => editor.select(place));
const sliders = new Sliders(editor, () => byId<HTMLInputElement>("rerun").checked && run());
const checks = new Checks(editor, sliders, job);

function job(): Job {
  return { name, text: editor.text, files, ...chosenEngine() };
}

function run(): void {
  void session.run(job());
}

function refresh(): void {
  byId("name").textContent = `${name}.qed`;
  document.title = `${name}.qed · Sauter`;
  sliders.update();
  checks.request();
}

function open(script: Script): void {
  name = script.name;
  session.clear();
  sliders.reset();
  editor.text = script.text;
}

async function openFiles(chosen: readonly File[]): Promise<void> {
  const { script, particles } = await readFiles(chosen);
  files = [...particles, ...files];
  if (script) open(script);
  else checks.request();
}

async function save(format: Format | undefined): Promise<void> {
  byId("downloads").hidePopover();
  try {
    download(format ? await session.download(format) : new File([editor.text], `${name}.qed`));
  } catch (error) {
    toast((error as Error).message);
  }
}

setUpGallery(examples, open);
setUpEngine(() => checks.request());
byId("run").onclick = (): void => {
  run();
  // On a narrow screen, the results lie below the script.
  byId("outcome").scrollIntoView({ block: "start" });
};
byId("pause").onclick = (): void => session.pauseOrResume();
byId("stop").onclick = (): void => session.cancel();
byId("share").onclick = (): Promise<void> => share(job());
const chooser = byId<HTMLInputElement>("chooser");
byId("open").onclick = (): void => chooser.click();
chooser.onchange = (): Promise<unknown> => openFiles([...chooser.files!]).finally(() => chooser.value = "");
for (const button of byId("downloads").querySelectorAll("button")) {
  button.onclick = (): Promise<void> => save(button.dataset.format as Format | undefined);
}
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
});
addEventListener("hashchange", () => {
  const script = linkedScript();
  if (script) open(script);
});
refresh();
