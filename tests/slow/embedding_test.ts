// Built programs in a browser, and the examples that embed one.
import assert from "node:assert/strict";
import { CHROMIUM, launchChromium } from "../report/chromium.ts";
import { shipped } from "../support/built.ts";
import { testsNeeding } from "../support/needs.ts";
import { assertCyclotronAngle, CYCLOTRON } from "../support/programs.ts";
import { assertNear } from "../support/run.ts";

const browserTest = testsNeeding("Chromium", CHROMIUM !== undefined);

const HEADERS = {
  plain: {},
  isolated: { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" },
  strict: { "Content-Security-Policy": "worker-src 'none'" },
};

/** Serves a workspace under /plain/, /isolated/ and /strict/, each with its headers. */
function serve(place) {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    const [, kind, ...path] = new URL(url).pathname.split("/");
    const type = url.endsWith(".html") ? "text/html" : "text/javascript";
    const bytes = await Deno.readFile(place.path(...path)).catch(() => undefined);
    return new Response(bytes, { status: bytes ? 200 : 404, headers: { "Content-Type": type, ...HEADERS[kind] } });
  });
}

async function open(browser, url, { mayCompute = false } = {}) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120e3);
  // This reaches no worker, so whatever still works does not run on the main thread.
  if (!mayCompute) await page.addInitScript("delete globalThis.WebAssembly");
  await page.goto(url);
  return page;
}

/** Appended to the runtime's own file, as a bundler would. A worker that ran it would fail for want of a document. */
const APP = `
  ;globalThis.outcome = (async () => {
    new BroadcastChannel("starts").postMessage(typeof document);
    const { loadProgram, SetupError, Simulation } = await import(import.meta.url);
    const program = await loadProgram();
    const refusal = await Simulation.create(program, { params: { strength: "1 m" } }).catch((error) => error);
    const own = new RangeError("from the callback");
    const thrown = await Simulation.create(program, { onDump() { throw own; } }).catch((error) => error);

    const dumps = [];
    const options = { params: { strength: "20 kT", electrons: 2000 }, threads: 2, onDump: (dump) => dumps.push(dump.step) };
    const first = await Simulation.create(program, options);
    await first.step(40);
    const [bytes, { count }] = [await first.checkpoint(), await first.particles("probe")];
    await first.dispose();
    const second = await Simulation.restore(program, bytes, options);
    const { outputs, diagnostics } = await second.run();
    await second.dispose();
    return {
      angle: outputs.angle.value,
      facts: [refusal instanceof SetupError, thrown === own, count, dumps, second.progress.step],
      threads: second.backend.threads,
      warnings: diagnostics.map(({ code }) => code),
    };
  })();`;

const HOST =
  `<script>starts = []; (keep = new BroadcastChannel("starts")).onmessage = ({ data }) => starts.push(data)</script>
  <script type="module" src="built/app.js"></script>`;

browserTest("a page runs a built program off its main thread, and says what it lacks", async (t) => {
  const heading = '</script><img src=x onerror="document.title = 1"> */';
  using place = await shipped(`# ${heading}\n${CYCLOTRON}\noutput all = particles(probe) every 0.5 fs`, {
    "app.html": HOST,
  });
  place.write("built/app.js", place.read("built/runtime.js") + APP);
  await using server = serve(place);
  await using browser = await launchChromium();
  const root = `http://127.0.0.1:${server.addr.port}`;

  const expected = { isolated: [2, []], plain: [1, ["no-threads"]], strict: [1, ["main-thread", "no-threads"]] };
  for (const [kind, [threads, warnings]] of Object.entries(expected)) {
    await t.step(`with ${kind} headers`, async () => {
      await using page = await open(browser, `${root}/${kind}/app.html`, { mayCompute: kind === "strict" });
      const { angle, ...rest } = await page.evaluate("outcome");
      assertCyclotronAngle(angle, 2e4);
      assert.deepEqual(rest, { facts: [true, true, 2000, [0, 50, 100], 100], threads, warnings });
      assert.deepEqual(await page.evaluate("starts"), ["object"]);
    });
  }

  await t.step("the sample page takes a param, and shows the script as text", async () => {
    await using page = await open(browser, `${root}/plain/built/index.html`);
    await page.getByLabel("strength").fill("3 m");
    await page.getByRole("button", { name: "Run" }).click();
    await page.getByText("Cannot set `strength`").waitFor();
    await page.getByLabel("strength").fill("30 kT");
    await page.getByRole("button", { name: "Run" }).click();
    assertCyclotronAngle(parseFloat(await page.locator("td").first().textContent()), 3e4);
    assert.match(await page.getByRole("status").textContent(), /not cross-origin isolated/);
    assert.deepEqual([await page.title(), await page.locator("img").count()], [heading, 0]);
  });
});

browserTest("the service and the page of examples/embed work", async () => {
  const read = (name) => Deno.readTextFileSync(new URL(`../../examples/embed/${name}`, import.meta.url));
  using place = await shipped(read("streams.qed"), {
    "service.ts": read("service.ts"),
    "index.html": read("index.html"),
  });
  await using service = new Deno.Command(Deno.execPath(), {
    args: ["run", "--check", "--quiet", "--allow-read=.", "--allow-net=127.0.0.1", "service.ts", "0"],
    cwd: place.path(),
    stdout: "piped",
  }).spawn();
  const root = new TextDecoder().decode((await service.stdout.values().next()).value).trim();

  const { plasma_period, field_share } = await (await fetch(`${root}run?n0=4e18cm^-3`)).json();
  // 2π/ωp, with ωp = 56.4146 √(n in m⁻³) rad/s to six digits.
  assertNear(plasma_period.value, 2e15 * Math.PI / (56.4146 * 2e12), 1e-3);
  // The seeded field, under 1e-5 of the energy, grows until it traps the beams, which takes several per cent.
  assert.ok(field_share.series[1] < 1e-5 && Math.max(...field_share.series) > 0.03);
  const refusal = await fetch(`${root}run?speed=fast`);
  assert.deepEqual([refusal.status, (await refusal.json()).error], [400, 'Cannot set `speed` to "fast"']);

  await using browser = await launchChromium();
  await using page = await open(browser, root);
  await page.getByText(/Step \d\d+ of/).waitFor();
  const inked = 'document.querySelector("canvas").getContext("2d").getImageData(0, 0, 1600, 800).data.some(Boolean)';
  assert.ok(await page.evaluate(inked));
});
