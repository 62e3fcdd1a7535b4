import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { HELP } from "../../cli/options.ts";
import { keyReference } from "../../docs/generate_keys.ts";
import { FUNCTIONS } from "../../dsl/check/functions.ts";
import { SCHEMA } from "../../dsl/schema/mod.ts";
import { PAGES, read, ROOT } from "./pages.ts";

/** `text` is for output and syntax. Each of the others is checked, here or in tests/slow/manual_test.ts. */
const LANGUAGES = ["qed", "sh", "ts", "python", "csv", "text"];

const linksOf = (prose) => [...prose.replace(/`[^`\n]*`/g, "").matchAll(/(?:\]\(|src=")([^)"]+)/g)].map(([, to]) => to);

/** As GitHub makes them from headings. */
const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-")
  );

Deno.test("docs/keys.md is current", () => {
  assert.ok(read("docs/keys.md") === keyReference(), "Run `deno task docs`");
});

Deno.test("every snippet says its language, so that none escapes its check", () => {
  const code = /^ {4}(sauter|mpirun|deno|np[mx]|simulation|grid|field|species|process|output|expect|param|let) .*/gm;
  for (const { path, prose, snippets } of PAGES) {
    assert.deepEqual(snippets.filter(({ language }) => !LANGUAGES.includes(language)).map(({ place }) => place), []);
    assert.deepEqual(prose.match(code), null, `${path}: indent equations only, and fence code`);
  }
});

Deno.test("every link leads to a file and a heading, and the README to every page", () => {
  const broken = PAGES.flatMap(({ path, prose }) =>
    linksOf(prose).filter((link) => {
      const url = new URL(link, new URL(path, ROOT));
      if (url.protocol !== "file:") return false;
      if (!existsSync(url)) return true;
      return url.hash && !anchorsOf(Deno.readTextFileSync(url)).includes(decodeURIComponent(url.hash.slice(1)));
    }).map((link) => `${path}: ${link}`)
  );
  assert.deepEqual(broken, []);
  const listed = ["README.md", ...linksOf(read("README.md"))];
  assert.deepEqual(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path)), []);
});

Deno.test("every source file and folder that a page names exists", () => {
  const paths = /`((?:bench|cli|dsl|examples|io|kernels|math|packaging|runtime|tests|validation|web)\/[\w./-]*)`/g;
  const missing = PAGES.flatMap(({ path, prose }) =>
    [...prose.matchAll(paths)].filter(([, name]) => !existsSync(new URL(name, ROOT))).map(([name]) =>
      `${path}: ${name}`
    )
  );
  assert.deepEqual(missing, []);
});

Deno.test("the docs name every option, every function, and every attribute, grid value and total of each core", () => {
  const options = HELP.match(/(?<=^ {2})--[\w-]+/gm);
  assert.deepEqual(options.filter((option) => !read("docs/cli.md").includes(`\`${option}`)), []);
  for (const [core, { attributes, gridValues, totals }] of Object.entries(SCHEMA)) {
    const pages = read("docs/language.md") + read(`docs/${core}.md`);
    const words = new Set(pages.match(/`[^`\n]+`/g).join(" ").match(/\w+/g));
    const names = [...FUNCTIONS.keys(), ...Object.keys({ ...attributes, ...gridValues, ...totals })];
    assert.deepEqual(names.filter((name) => !words.has(name)), []);
  }
});
