// The playground in Chromium, served by the command, and from a folder on a plain host.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { unzipSync } from "fflate";
import { SCHEMA } from "../../dsl/schema/mod.ts";
import { readOpenPmdParticles } from "../../io/openpmd/read.ts";
import { fragmentOf, scriptOf } from "../../web/link.ts";
import { CHROMIUM, launchChromium } from "../report/chromium.ts";
import { workspace } from "../support/cli.ts";
import { testsNeeding } from "../support/needs.ts";
import { assertExpectationsHold, assertNear, example, run } from "../support/run.ts";
import { openPlayground } from "../web/page.ts";

const test = testsNeeding("Chromium", CHROMIUM !== undefined);

/** For each core, an example and what to set in it. */
const CASES = {
  pic: ["compton", { samples: 300 }],
  vacuum: ["vacuum_slowdown", {}],
  dirac: ["zitterbewegung", {}],
  worldline: ["worldline_constant", {}],
};

/** Electrons on a circle of radius p/(eB) = 1 um. A turn takes 100 steps. */
const ORBIT = `param turns = 1
let period = 2 pi * sqrt(2) * 1 um / c
simulation pic { duration = turns * period; step = period / 100; precision = f64 }
field magnet: prescribed { B = [0, 0, 1 mc / (q_e * 1 um)] }
species beam: electron { particles = 50; momentum = [1 mc, 0, 0] }
output place = mean(position of beam) in um every turns * period / 5000
output bunch = particles(beam)
output paths = tracks(beam, 2)`;

/** Every number of a run, as JSON holds it: to the bit. */
const numbersOf = ({ outputs, expectations }) => JSON.parse(JSON.stringify({ outputs, expectations }));

async function checkEditing(user, step) {
  const { page, page: { keyboard } } = user;
  await step("the gallery has every example, under its core", async () => {
    const listed = await page.locator(".example").evaluateAll((cards) => cards.map(({ value }) => `${value}.qed`));
    const files = readdirSync(new URL("../../examples", import.meta.url)).filter((name) => name.endsWith(".qed"));
    assert.deepEqual(listed.sort(), files.sort());
    assert.match(
      await page.textContent('.core-pic [value="two_stream"]'),
      /Two cold electron beams pass through each other$/,
    );
  });

  await step("a unit error is shown as it is typed, and mended by keyboard", async () => {
    await user.write(ORBIT.replace("[1 mc, 0, 0]", "[1 MeV, 0, 0]"));
    assert.equal(await user.health(), "1 error");
    assert.match(await user.text("#problems"), /needs a momentum.*energy.*Divide it by c.*Line 5/s);
    assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "[1 MeV, 0, 0]");
    await keyboard.press("Control+Enter");
    await user.reach("failed");
    assert.match(await user.text("#run-problems"), /needs a momentum/);
    await keyboard.press("Tab");
    await keyboard.press("Enter");
    await keyboard.type("[1 mc, 0, 0]");
    assert.equal(await user.script(), ORBIT);
    assert.equal(await user.health(), "No errors");
    // 2π √2 um/c.
    assert.equal(await page.locator(".qed-hint").first().getAttribute("data-text"), "= 29.64 fs");
    assert.equal(await page.locator(".qed-unit").first().textContent(), "pi");
    assert.match(await user.text("#plan"), /in 100 steps/);
  });

  await step("completion offers a block's keys", async () => {
    await user.write("simulation pic { pus");
    await page.waitForSelector('.cm-tooltip-autocomplete [aria-selected]:has-text("pusher")');
    // CodeMirror takes no key in the moment after its list has opened.
    await page.waitForTimeout(200);
    await keyboard.press("Enter");
    assert.equal(await user.script(), "simulation pic { pusher = ");
  });
}

async function checkRunning(user, step) {
  const { page } = user;
  await step("a slider edits the script, and runs it", async () => {
    await user.write(ORBIT);
    await page.getByRole("slider", { name: "turns" }).press("Home");
    await user.reach("done");
    assert.match(await user.script(), /^param turns = 0\.1\n/);
    const { outputs, timing } = await user.results();
    // The Boris pusher's phase lags by θ²/12, which is 3e-4 here.
    assertNear(outputs.place.value[0], Math.sin(0.2 * Math.PI), 1e-3);
    assert.equal(timing.steps, 10);
  });

  await step("the archive holds what the command would write", async () => {
    const files = unzipSync(await user.download("Everything"));
    const tables = ["outputs.csv", "paths.csv", "place.csv"];
    assert.deepEqual(Object.keys(files).sort(), [
      "bunch/bunch_00000010.h5",
      ...tables,
      "report.html",
      "results.json",
      "script.qed",
    ]);
    const text = (name) => new TextDecoder().decode(files[name]);
    assert.equal(text("script.qed"), await user.script());
    assert.equal(text("paths.csv").trim().split("\n").length, 1 + 2 * 11);
    const request = {
      species: "beam",
      kind: "electron",
      mass: 9.1093837015e-31,
      charge: -1.602176634e-19,
      gridAxes: 0,
    };
    const { count, position } = readOpenPmdParticles(files["bunch/bunch_00000010.h5"], request, assert.fail);
    assert.equal(count, 50);
    assertNear(position[0][0], 1e-6 * Math.sin(0.2 * Math.PI), 1e-9);
    const report = await page.context().newPage();
    await report.setContent(text("report.html"));
    await report.waitForSelector('figure[data-name="paths"] .track');
    await report.close();
  });

  await step("plots grow during a run, which can be paused, resumed and stopped", async () => {
    await user.set({ turns: 5e6 });
    await page.click("#run");
    const place = page.locator('#results:not(.stale) figure[data-name="place"]');
    await place.getByLabel("Component").selectOption("place.y");
    const drawn = await place.locator(".line").getAttribute("d");
    await page.waitForFunction(
      (d) => document.querySelector('[data-name="place"] .line').getAttribute("d") !== d,
      drawn,
    );
    assert.equal(await place.locator(".line").count(), 1, "the choice of a component lasts");
    const stepsAfter = async (button, phase) => {
      await page.click(button);
      await user.reach(phase);
      return (await user.results()).timing.steps;
    };
    const paused = await stepsAfter("#pause", "paused");
    assert.match(await user.text("#details"), new RegExp(`^step ${paused} of 500000000`));
    await page.click('button:has-text("Resume")');
    await page.waitForSelector(`#details:not(:has-text("step ${paused} of"))`);
    assert.ok(await stepsAfter("#stop", "stopped") > paused);
    assert.equal((await user.results()).status, "stopped");
  });

  await step("a species loads from a file that the user opens", async () => {
    await user.write(ORBIT.replace("particles = 50; momentum = [1 mc, 0, 0]", 'file = "data/beam.csv"'));
    assert.equal(await user.health(), "1 error");
    assert.match(await user.text("#problems"), /Choose it with Open/);
    const table = "x (um),y (um),z (um),px (mc),py (mc),pz (mc)\n0,0,0,1,0,0\n1,0,0,1,0,0\n2,0,0,1,0,0\n";
    await page.evaluate((table) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([table], "beam.csv"));
      Object.assign(document.querySelector("#chooser"), { files: transfer.files }).dispatchEvent(new Event("change"));
    }, table);
    await page.waitForSelector('#health:text("No errors")');
    assert.match(await page.textContent("#plan"), /3 in beam/);
  });
}

async function checkCores(user, step) {
  assert.deepEqual(Object.keys(CASES).sort(), Object.keys(SCHEMA).sort());
  for (const [name, params] of Object.values(CASES)) {
    await step(`${name}.qed on WebAssembly gives the bits that Deno gives`, async () => {
      await user.choose(name);
      if (Object.keys(params).length > 0) await user.set(params);
      await user.run();
      const [found, wanted] = [await user.results(), await run(example(name), { params, onDump: () => {} })];
      assert.deepEqual(numbersOf(found), numbersOf(wanted));
      if (Object.keys(params).length === 0) assertExpectationsHold(found);
      assert.equal(await user.page.locator("#expectations .badge").count(), wanted.expectations.length);
    });
  }

  await step("so do the functions that the host works out", async () => {
    // Those of Math differ between the two in about one of 1000 arguments, and sinh in one of 15.
    const script =
      `${ORBIT}\noutput curves = [sin(s), cos(s), exp(s), log(s), sinh(s), atan(s), s^0.3] for s in points(0.1..9, 4000)`;
    await user.write(script);
    await user.run();
    assert.deepEqual((await user.results()).outputs.curves.value, (await run(script)).values.curves);
  });

  await step("zitterbewegung.qed on WebGPU comes to its expected value, with a picture of its packet", async () => {
    await user.choose("zitterbewegung");
    await user.page.selectOption("#backend", "webgpu");
    await user.run();
    const { backend, expectations: [{ value, target }] } = await user.results();
    assert.equal(backend, "webgpu");
    // In l_C. The script's own tolerance is for f64; in f32, each of 100 steps rounds by 1e-7 in a packet 4 l_C wide.
    assertNear(value, target, 4e-5);
    assert.deepEqual(await user.page.locator("figure h3").allTextContents(), ["centre", "density"]);
  });
}

test("the playground of `sauter serve`", async ({ step }) => {
  using place = workspace({ "my orbit.qed": ORBIT });
  const server = place.spawn(["serve", "my orbit.qed", "--port", "0"]);
  const complaints = server.stderr.text();
  try {
    let printed = "";
    for await (const text of server.stdout.pipeThrough(new TextDecoderStream())) {
      if ((printed += text).includes("Ctrl-C")) break;
    }
    const [address] = /http:\/\/127\.0\.0\.1:\d+\/\S*/.exec(printed) ?? assert.fail(await complaints);
    await using browser = await launchChromium({ webgpu: true });
    await using user = await openPlayground(browser, address);
    assert.deepEqual([await user.text("#name"), await user.script()], ["my_orbit.qed", ORBIT]);
    assert.ok(await user.page.evaluate(() => crossOriginIsolated));
    await checkEditing(user, step);
    await checkRunning(user, step);
    await checkCores(user, step);
  } finally {
    server.kill("SIGTERM");
    await Promise.all([server.status, complaints]);
  }
  assert.equal((await server.status).code, 0);
});

test("the playground in a folder of a host that sends no headers, on a phone", async ({ step }) => {
  using place = workspace();
  assert.equal((await place.sauter(["serve", "--out", "lab/qed"])).code, 0);
  assert.match((await place.sauter(["serve", "--out", "lab/qed"])).stderr, /is not empty/);
  const types = { js: "text/javascript", css: "text/css", svg: "image/svg+xml", html: "text/html" };
  await using host = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: () => {} }, ({ url }) => {
    const path = new URL(url).pathname.replace(/\/$/, "/index.html");
    return new Response(Deno.readFileSync(place.path(path)), {
      headers: { "Content-Type": types[path.split(".").at(-1)] },
    });
  });
  const markup = '<img src="x" onerror="document.title = 1">';
  const script = {
    name: markup,
    text: `${ORBIT.replace("5000", "4")}\n# </script>${markup}\nexpect place.z <1 um and place.z> -1 um`,
  };
  const address = `http://127.0.0.1:${host.addr.port}/lab/qed/${fragmentOf(script)}`;
  await using browser = await launchChromium();
  await using user = await openPlayground(browser, address, {
    viewport: { width: 360, height: 740 },
    colorScheme: "dark",
  });
  const { page } = user;

  await step("a link's script stays text, and waits to be run", async () => {
    assert.equal(await user.health(), "No errors");
    assert.equal(await user.script(), script.text);
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    assert.deepEqual(page.workers().map((worker) => worker.url().split("/").at(-1)), ["checker.js"]);
  });

  await step("it runs on one thread, and says why", async () => {
    await user.run();
    assert.match(await user.text("#details"), /1 thread$/);
    assert.match(await user.text("#run-problems"), /not cross-origin isolated.*Cross-Origin-Opener-Policy/s);
    assert.match(await user.text("#expectations"), /pass\s+place\.z <1 um and place\.z> -1 um/);
  });

  await step("it fits the screen, in dark and in light", async () => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const paper = () =>
      page.locator(".paper").first().evaluate((paper) => Number(/\d+/.exec(getComputedStyle(paper).fill)));
    assert.ok(await paper() < 64);
    await page.getByLabel("Dark colours").click();
    assert.equal(await paper(), 255);
  });

  await step("an edit outlasts a reload, and Share puts it into the link", async () => {
    await user.write("# λ = 1 µm");
    await page.waitForURL(({ hash }) => hash === "");
    await page.reload();
    await page.getByRole("button", { name: "Share" }).click();
    await page.waitForURL(({ hash }) => hash !== "");
    assert.equal(scriptOf(new URL(page.url()).hash).text, "# λ = 1 µm");
  });
});
