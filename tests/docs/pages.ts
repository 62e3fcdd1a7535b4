// The README and the pages of docs/, taken apart into prose and snippets.
export const ROOT = new URL("../../", import.meta.url);

export const read = (path) => Deno.readTextFileSync(new URL(path, ROOT));

const FENCE = /^ *```(.*)\n([^]*?)^ *```$/gm;

export const PAGES = ["README.md", ...[...Deno.readDirSync(new URL("docs", ROOT))].map(({ name }) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md")).sort().map((path) => {
    const text = read(path);
    const snippets = [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => {
      return { path, place: `${path}:${text.slice(0, index).split("\n").length}`, language, code };
    });
    return { path, prose: text.replace(FENCE, ""), snippets };
  });

export function snippetsIn(language, path) {
  const found = PAGES.flatMap(({ snippets }) => snippets)
    .filter((snippet) => snippet.language === language && (path ?? snippet.path) === snippet.path);
  if (found.length === 0) throw new Error(`${path ?? "The manual"} has no ${language} snippet`);
  return found;
}

/** What a snippet that shows only a block or two may take for granted. */
const SURROUNDINGS = `
  simulation pic { duration = 80 fs }
  grid { x = 0..24 um; y = -12 um..12 um; cells = [600, 600]; boundary = absorbing }
  species light: photon {}`;

export const SCRIPTS = snippetsIn("qed").map(({ place, code }) => {
  const isWhole = /^simulation /m.test(code);
  return { place, isWhole, source: isWhole ? code : code + SURROUNDINGS };
});
