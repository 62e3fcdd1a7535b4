// Reports as a user meets them: opened from a file in Chromium, offline. Every expected number is from samples.ts.
import assert from "node:assert/strict";
import { renderScanReport, ReportData } from "../../io/report/mod.ts";
import { testsNeeding } from "../support/needs.ts";
import { assertNear, run } from "../support/run.ts";
import { CHROMIUM, startChromium } from "./chromium.ts";
import { dataOf, gallery, mesh, particles, report, scan, species } from "./samples.ts";

const test = testsNeeding("Chromium", CHROMIUM !== undefined);

const figureOf = (page, name) => page.locator(`figure[data-name="${name}"]`);
const titlesOf = (figure) => figure.locator("svg .title").allTextContents();
const button = (figure, text) => figure.locator(`button:text-is("${text}")`);
const choose = (figure, menu, label) => figure.locator(`select[aria-label="${menu}"]`).selectOption({ label });
const slide = (figure, axis, index) => figure.locator(`input[aria-label="${axis}"]`).fill(String(index));

/** The tooltip at fractions of the axes' width and height, from their lower left corner. */
async function hover(figure, across, up) {
  const box = await figure.locator(".outline").evaluate((outline) => {
    outline.scrollIntoView({ block: "center" });
    return outline.getBoundingClientRect().toJSON();
  });
  await figure.page().mouse.move(box.left + across * box.width, box.bottom - up * box.height);
  return (await figure.locator(".tooltip:visible").textContent()).split("\n");
}

/** The colour of a heat map's image there. */
function colourAt(figure, across, up) {
  return figure.locator("image").evaluate(async (element, [across, up]) => {
    const image = Object.assign(new Image(), { src: element.href.baseVal });
    await image.decode();
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.drawImage(image, -Math.floor(across * image.width), -Math.floor((1 - up) * image.height));
    return [...context.getImageData(0, 0, 1, 1).data.subarray(0, 3)];
  }, [across, up]);
}

async function save(figure, format) {
  const [download] = await Promise.all([figure.page().waitForEvent("download"), button(figure, format).click()]);
  return { name: download.suggestedFilename(), text: await Deno.readTextFile(await download.path()) };
}

async function savedRows(figure) {
  return (await save(figure, "CSV")).text.trimEnd().split("\n");
}

/** The tags and the text of a saved SVG, read as XML. */
function parseSvg(page, text) {
  return page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const tags = [...new Set([root, ...root.querySelectorAll("*")].map(({ localName }) => localName))];
    return { tags, text: root.textContent };
  }, text);
}

async function checkGallery(page, step) {
  await step("each kind of plot is drawn, with readable units", async () => {
    const drawn = await page.locator("figure").evaluateAll((figures) =>
      figures.map((figure) => {
        const marks = [...figure.querySelectorAll(".marks :is(.line, image, .dots, .track)")];
        const kinds = marks.filter((mark) => mark.getBBox().width > 10).map((mark) =>
          mark.matches(".line") ? mark.parentNode.classList[0] : mark.classList[0] ?? "map"
        );
        const titles = [...figure.querySelectorAll(".title")].map(({ textContent }) => textContent);
        return `${figure.dataset.name}: ${kinds.length} ${kinds[0]}, ${titles.join(", ")}`;
      })
    );
    assert.deepEqual(drawn, [
      "growth: 1 curve, t (fs), growth",
      "spin: 3 curve, t (fs), spin",
      "amplitude: 3 curve, t (fs), amplitude",
      "photons: 1 histogram, energy (MeV), photons",
      "shift: 1 curve, field (T), shift",
      "profile: 1 histogram, x (μm), profile",
      "phase: 1 map, x (μm), energy (MeV), phase",
      "wave: 1 map, x (μm), y (μm), wave.y (GV/m)",
      "line: 2 curve, x (μm), line (GV/m)",
      "bunch: 2 dots, x (μm), y (μm)",
      "cube: 1 map, x (μm), y (μm), cube (TV/m)",
      "modes: 1 map, kx (rad/μm), ky (rad/μm), modes (GV/m)",
      "psi: 3 curve, x (μm), psi (GV/m)",
      "orbits: 5 track, x (μm), y (μm)",
    ]);
  });

  await step("values, expectations, warnings, files and the script are listed", async () => {
    const text = (await page.locator("body").innerText()).replace(/\s+/g, " ");
    const wanted = [
      "Backend WebAssembly, f32",
      "1 expectation failed",
      "kinetic 2.5 ± 0.13 MeV nothing none",
      "fail growth < 0.5 1 < 0.5 pass kinetic = 2.4 MeV within 10 % 2.5 MeV 2.4 MeV ± 0.24 MeV",
      "Line 2 The step is long coarse-step Shorten it",
      "wave wave/wave_10.h5 11",
      "# A comment param a0 = 100",
    ];
    assert.deepEqual(wanted.filter((part) => !text.includes(part)), []);
  });

  await step("data over many decades start on a logarithmic scale", async () => {
    const logarithmic = await page.locator('figure:has(button[aria-pressed="true"]) h3').allTextContents();
    assert.deepEqual(logarithmic, ["growth", "photons", "modes"]);
    const growth = figureOf(page, "growth");
    const middleHeight = () =>
      growth.locator(".curve circle").evaluateAll((dots) => {
        const [first, middle, last] = [0, 5, 10].map((k) => dots[k].cy.baseVal.value);
        return (middle - first) / (last - first);
      });
    // SVG lengths are f32.
    assertNear(await middleHeight(), 0.5, 1e-6);
    await button(growth, "Log scale").click();
    assertNear(await middleHeight(), 1e-5, 1e-6);
    const shift = figureOf(page, "shift");
    await button(shift, "Log scale").click();
    assert.deepEqual(await hover(shift, 0.05, 0.5), ["field = 0 T", "|shift| = 20 ± 4"]);
    await button(shift, "Log scale").click();
  });

  await step("hovering gives values, and errors where there are any", async () => {
    const amplitude = await hover(figureOf(page, "amplitude"), 0.95, 0.5);
    assert.deepEqual(amplitude, ["t = 10 fs", "amplitude.re = 15", "amplitude.im = 20", "amplitude.abs = 25"]);
    assert.equal((await hover(figureOf(page, "psi"), 0.5, 0.5))[1], "psi.abs = 5 GV/m");
    const shift = figureOf(page, "shift");
    assert.deepEqual(await hover(shift, 0.5, 0.5), ["field = 4 T", "shift = −4 ± 4"]);
    assert.equal((await shift.locator(".errors").getAttribute("d")).match(/M/g).length, 8);
    // Bin 3 of 20 across, and bin 20 of 30 up the logarithmic axis, whose middle is 10^2.05 MeV.
    const phase = await hover(figureOf(page, "phase"), 3.5 / 20, 20.5 / 30);
    assert.deepEqual(phase, ["x = 3.5 μm", "energy = 112.2 MeV", "phase = 1320"]);
  });

  await step("sliders move through time, and colours follow the sign", async () => {
    const profile = figureOf(page, "profile");
    await slide(profile, "t", 3);
    assert.deepEqual(await hover(profile, 7.5 / 20, 0.5), ["x = 7.5 μm", "profile = 307"]);
    await choose(profile, "View", "x–t map");
    assert.deepEqual(await hover(profile, 7.5 / 20, 6.5 / 11), ["x = 7.5 μm", "t = 6 fs", "profile = 607"]);

    // At 2 fs the pulse is around x = 50 um, with a crest there and a trough at 44 um. At 10 fs it has left.
    const wave = figureOf(page, "wave");
    const redness = async (x) => {
      const [red, , blue] = await colourAt(wave, (x + 0.5) / 160, 40.5 / 80);
      return Math.round((red - blue) / 100);
    };
    assert.deepEqual([await redness(50), await redness(44)], [0, 0]);
    await slide(wave, "t", 2);
    assert.deepEqual([await redness(50), await redness(44)], [1, -1]);
    assert.equal(await wave.locator(".caption").textContent(), "t = 2 fs");
    await choose(wave, "Component", "wave.z");
    assert.deepEqual(await hover(wave, 50.5 / 160, 40.5 / 80), ["x = 50 μm", "y = 40 μm", "wave.z = 1 GV/m"]);

    const line = figureOf(page, "line");
    await slide(line, "t", 9);
    await button(line, "Play").click();
    await line.locator('output:text-is("t = 10 fs")').waitFor();
  });

  await step("3D data can be sliced along each axis", async () => {
    const cube = figureOf(page, "cube");
    await slide(cube, "z", 3);
    assert.equal((await hover(cube, 2.5 / 8, 7.5 / 10))[2], "cube = 0.373 TV/m");
    await choose(cube, "View", "y–z map");
    await slide(cube, "x", 5);
    assert.deepEqual(await hover(cube, 1.5 / 10, 9.5 / 12), ["y = 1 μm", "z = 9 μm", "cube = 0.916 TV/m"]);
    await button(cube, "Fit to frame").click();
    const brightness = async (across, up) => (await colourAt(cube, across, up)).reduce((sum, part) => sum + part);
    assert.ok(await brightness(0.01, 0.01) < 10 && await brightness(0.99, 0.99) > 600, "black to pale yellow");
  });

  await step("particles and tracks can be drawn by any attribute", async () => {
    const bunch = figureOf(page, "bunch");
    await choose(bunch, "Species", "light");
    await choose(bunch, "Up", "kinetic_energy");
    await choose(bunch, "Colour", "momentum.x");
    await slide(bunch, "t", 4);
    assert.deepEqual(await titlesOf(bunch), ["x (μm)", "kinetic_energy (MeV)", "momentum.x (MeV/c)"]);
    const [name, , energy] = await hover(bunch, 0.5, 0.5);
    assert.deepEqual([name, energy], ["light", "kinetic_energy = 1 MeV"]);
    const photons = await savedRows(bunch);
    assert.deepEqual([photons.length, photons.filter((row) => row.startsWith("light,4,")).length], [101, 100]);

    const [head, ...rows] = (await savedRows(figureOf(page, "orbits"))).map((row) => row.split(","));
    assert.deepEqual(head.slice(0, 5), ["species", "id", "t (fs)", "x (um)", "y (um)"]);
    assert.equal(rows.length, 5 * 120);
    const first = rows.find(([, id, time]) => id === String(2n ** 60n + 1n) && time === "0").map(Number);
    // The CSV has 15 digits, and a difference of energies loses one.
    assertNear(first[3], 3 * Math.cos(1), 1e-13);
    assertNear(first[head.indexOf("kinetic_energy (MeV)")], Math.hypot(3, 0.51099895) - 0.51099895, 1e-9);
  });

  await step("a plot saves as CSV", async () => {
    const shift = await save(figureOf(page, "shift"), "CSV");
    assert.equal(shift.name, "shift.csv");
    assert.deepEqual(shift.text.split("\n").slice(0, 4), ["field (T),shift,shift error", "0,-20,4", "1,-19,4", "2,,4"]);
    const profile = await savedRows(figureOf(page, "profile"));
    assert.deepEqual([profile[0], profile[1 + 7 * 11 + 6]], [
      "t (fs),x (um),x from (um),x to (um),profile",
      "6,7.5,7,8,607",
    ]);
    // The x component lies half a cell further on.
    assert.equal((await savedRows(figureOf(page, "line")))[1 + 3], "10,3.5,13,10,3,-3");
  });

  await step("a plot saves as SVG", async () => {
    const { name, text } = await save(figureOf(page, "wave"), "SVG");
    const svg = await parseSvg(page, text);
    assert.equal(name, "wave.svg");
    assert.ok(svg.tags[0] === "svg" && svg.tags.includes("image") && !svg.tags.includes("parsererror"));
    assert.ok(svg.text.includes("wave.z (GV/m)") && svg.text.includes("t = 2 fs"));
  });
}

async function checkMarkup(browser) {
  const markup = '</script><!--<b id="mine">&amp;"\'';
  const name = `=1+1,${markup}\x07`;
  const html = await report({
    title: `${markup}.qed`,
    source: `# ${markup}\nlet a = "${markup}`,
    facts: [[markup, markup]],
    outputs: { [name]: { value: 2, unit: "<b>", times: [0, 1], series: [1, 2], file: markup } },
    expectations: [{ text: markup, passed: true, value: 1, target: 1, tolerance: 0, relation: "=", unit: markup }],
    diagnostics: [{ severity: "warning", code: markup, message: markup, help: markup, line: 1, column: 1, length: 1 }],
    data: dataOf([particles("dots", [species(`@${markup}`, 1, () => [0, 0, 0]), species("<b>", 0)])]),
  });
  await browser.visit(html, async (page) => {
    assert.equal(await page.locator("#mine, b b, td b, svg b").count(), 0);
    assert.equal(await page.title(), `${markup}.qed · Sauter`);
    assert.equal(await page.locator("h1").textContent(), `${markup}.qed`);
    assert.equal(await page.locator("pre").textContent(), `# ${markup}\nlet a = "${markup}\n`);
    const [series, dots] = await page.locator("figure").all();
    const shown = name.replace("\x07", "\ufffd");
    assert.deepEqual(await hover(series, 0.9, 0.5), ["t = 1 s", `${shown} = 2 <b>`]);
    const saved = await save(series, "SVG");
    const svg = await parseSvg(page, saved.text);
    assert.match(saved.name, /^[\w.-]+$/);
    assert.ok(svg.text.includes(shown) && !svg.tags.some((tag) => ["b", "script", "parsererror"].includes(tag)));
    assert.equal((await savedRows(series))[0], `t (s),"'${shown.replaceAll('"', '""')} (<b>)"`);
    assert.ok((await savedRows(dots))[1].startsWith(`"'@${markup.replaceAll('"', '""')}",`));
  });
}

/** Every view and every button of data that leave a scale nothing to span. */
async function checkDegenerate(browser) {
  const over = (...series) => ({ unit: "m", value: series.at(-1), series, times: series.map((_, k) => k) });
  const axis = (...values) => ({ name: "q", unit: "", scale: "linear", values });
  const outputs = {
    once: over(1),
    none: over(null, null),
    zero: over(0, 0),
    narrow: over(1e9, 1e9 + 1e-3),
    extreme: over(1e-300, 1, 1e300),
    falling: { unit: "", axes: [axis(3, 2, 1), axis(1, 0)], value: [[1, 2], [null, 4], [-5, 6]] },
    coincident: { unit: "", axes: [axis(1, 1)], value: [1, 2] },
    thin: { unit: "", axes: [axis(1), axis(1, 2)], value: [[1, 2]] },
  };
  const data = dataOf([
    mesh("dark", [4, 4], { x: () => 0, y: () => 0 }),
    mesh("broken", [4, 4], { "": (i) => [NaN, Infinity][i % 2] }),
    particles("nobody", [species("empty", 0)]),
    particles("lost", [species("empty", 0)], { kind: "tracks" }),
    particles("alone", [species("one", 1, () => [1, 1, 1])], { kind: "tracks" }),
  ]);
  await browser.visit(await report({ outputs, data }), async (page) => {
    assert.equal(await page.locator("figure svg").count(), 13);
    const faulty = await page.locator("figure").evaluateAll((figures) =>
      figures.filter((figure) => {
        let seen = figure.innerHTML;
        for (let k = 0; k < (figure.querySelector("select")?.length ?? 1); k++) {
          const select = figure.querySelector("select");
          if (select) Object.assign(select, { selectedIndex: k }).dispatchEvent(new Event("change"));
          seen += figure.innerHTML;
          figure.querySelectorAll("button[aria-pressed]").forEach((toggle) => toggle.click());
          seen += figure.innerHTML;
        }
        return /NaN|Infinity|undefined/.test(seen.replace(/base64,[^"]*/g, ""));
      }).map(({ dataset }) => dataset.name)
    );
    assert.deepEqual(faulty, []);
  });
}

async function checkScans(browser) {
  await browser.visit(await renderScanReport(scan([4])), async (page) => {
    assert.deepEqual(await savedRows(figureOf(page, "sum")), ["a0,sum", "10,0", "20,100", "30,200", "40,300"]);
    assert.equal(await figureOf(page, "never").locator(".caption").textContent(), "no values");
  });
  const unfinished = scan([7, 6, 9]);
  unfinished.rows = unfinished.rows.slice(0, 6 * 6 * 9).reverse();
  await browser.visit(await renderScanReport(unfinished), async (page) => {
    assert.equal(await page.locator("header .badge").textContent(), "324 of 378 points");
    assert.deepEqual(await page.locator("th").allTextContents(), [
      "a0",
      "delay (fs)",
      "width (μm)",
      "sum",
      "never (m)",
    ]);
    assert.deepEqual(await page.locator("tbody tr:nth-child(2) td").allTextContents(), ["10", "1", "2", "1", "none"]);
    const sum = figureOf(page, "sum");
    await slide(sum, "width", 2);
    assert.deepEqual(await hover(sum, 3.5 / 7, 4.5 / 6), ["a0 = 40", "delay = 5 fs", "sum = 342"]);
    assert.equal((await hover(sum, 6.5 / 7, 0.4))[2], "sum = none");
    await choose(sum, "View", "along a0, by delay");
    assert.equal((await hover(sum, 0.5, 0.5))[5], "delay = 5 fs: sum = 342");
  });
}

async function checkRun(browser) {
  const source = `simulation pic { duration = 1 fs }
    grid { x = 0..1 um; cells = [16] }
    field ramp: initial { E = [0, 2e9 V/m * cos(2 pi * x / 1 um), 0] }
    species beam: electron { particles = 3; momentum = [2 MeV/c, 0, 0]; test = true }
    output field = mesh(E) every 0.5 fs
    output paths = tracks(beam, 2)`;
  const data = new ReportData();
  const results = await run(source, { onDump: (dump) => data.add(dump) });
  await browser.visit(await report({ source, ...results, data }), async (page) => {
    const field = figureOf(page, "field");
    await slide(field, "t", 0);
    assert.deepEqual(await hover(field, 0.52, 0.5), ["x = 500 nm", "field.y = −2 GV/m"]);
    assert.equal(await figureOf(page, "paths").locator(".track").count(), 2);
  });
}

test("reports in Chromium", async (t) => {
  await using browser = await startChromium();
  await browser.visit(await gallery(), (page) => checkGallery(page, (name, body) => t.step(name, body)));
  await t.step("markup and formulas stay text, in the page and in what it saves", () => checkMarkup(browser));
  await t.step("empty, constant and extreme data draw cleanly", () => checkDegenerate(browser));
  await t.step("scans show a table and plots, with gaps where points are missing", () => checkScans(browser));
  await t.step("the dumps of a real run are drawn", () => checkRun(browser));
});
