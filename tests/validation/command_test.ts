import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { JOBS as REAL } from "../../validation/catalogue.ts";
import { validate } from "../../validation/command.ts";
import { workspace } from "../support/cli.ts";
import { JOBS } from "./made_up.ts";

/** Validates the made-up cases, and gives the exit code, what was printed, and the page. */
async function outcomeOf(...args) {
  using place = workspace({ "page.html": "" });
  const [{ log, error }, lines] = [console, []];
  console.log = console.error = (line) => lines.push(line);
  try {
    const worker = new URL("made_up.ts", import.meta.url);
    const code = await validate(["--jobs", "1", "--out", place.path("page.html"), ...args], JOBS, worker);
    return { code, printed: lines.join("\n"), page: place.read("page.html") };
  } finally {
    Object.assign(console, { log, error });
  }
}

// A child's channel closes a moment after its exit.
const WITH_CHILDREN = { sanitizeOps: false, sanitizeResources: false };

Deno.test("a miss, an error, a crash and a case that compares nothing all fail", WITH_CHILDREN, async () => {
  const { code, printed, page } = await outcomeOf();
  assert.equal(code, 1);
  assert.match(printed, /1 passed, 4 failed, 0 skipped/);
  assert.match(printed, /far: got 1.75, expected 1 ± 0.5\s+lost: got none.*\s+noisy: its standard error/);
  for (const text of ["4 failed", "ended with the code 7", "It compares nothing", "&#60;i&#62;broken"]) {
    assert.ok(page.includes(text), text);
  }
  assert.ok(page.includes("<td>&#60;b&#62;half&#60;/b&#62;</td><td>2</td><td>2.25</td><td>± 0.5</td>"));
  assert.ok(page.includes("\\u003c/script>\\u003cb>") && !page.includes("</script><b>"));
});

Deno.test("a part of a name chooses cases, and the page says that it is not whole", WITH_CHILDREN, async () => {
  const { code, page } = await outcomeOf("goo");
  assert.equal(code, 0);
  assert.ok(page.includes("only 1 of 5 were chosen"));
  assert.equal((await outcomeOf("--list", "good", "empty")).printed, "made_up/good/wasm\nmade_up/empty/wasm");
  for (const wrong of [["good", "nothing"], ["--jobs", "0"], ["--fast"]]) {
    assert.equal((await outcomeOf(...wrong)).code, 2, `${wrong}`);
  }
});

Deno.test("each case has a name of its own, and every example is in one", () => {
  assert.equal(new Set(REAL.map(({ id }) => id)).size, REAL.length);
  const folder = new URL("../../validation/cases/", import.meta.url);
  const code = readdirSync(folder).map((name) => Deno.readTextFileSync(new URL(name, folder))).join("\n");
  const examples = readdirSync(new URL("../../examples", import.meta.url)).filter((name) => name.endsWith(".qed"));
  const isRun = (name) =>
    new RegExp(`(fromExample|exampleOn|example|spectral)\\(\\s*"${name.slice(0, -4)}"`).test(code);
  assert.deepEqual(examples.filter((name) => !isRun(name)), []);
});
