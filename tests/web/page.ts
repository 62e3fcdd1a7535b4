// The playground as a user handles it.
import assert from "node:assert/strict";

/** The page at `address`. Disposing of it fails if it has logged a fault, or asked another host for anything. */
export async function openPlayground(browser, address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(180_000);
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  context.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(address.replace(/#.*/, "")) && !/^(data|blob):/.test(url)) faults.push(url);
  });
  await page.goto(address);

  const user = {
    page,
    text: (selector) => page.locator(selector).innerText(),
    script: async () => (await page.locator(".cm-line").allTextContents()).join("\n"),
    /** What the check says of the text as it now stands. */
    health: () => user.text('#health[aria-busy="false"]'),
    async write(script) {
      await page.locator(".cm-content").focus();
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(script);
    },
    async choose(example) {
      await page.click("#show-examples");
      await page.click(`.example[value="${example}"]`);
    },
    async set(params) {
      await page.uncheck("#rerun");
      for (const [name, value] of Object.entries(params)) {
        await page.getByLabel(`Value of ${name}`).fill(String(value));
        await page.keyboard.press("Enter");
      }
    },
    async reach(phase) {
      await page.waitForSelector(`body:is([data-phase="${phase}"], [data-phase="failed"])`);
      assert.equal(await page.getAttribute("body", "data-phase"), phase, await user.text("#outcome"));
    },
    async run() {
      await page.click("#run");
      await user.reach("done");
    },
    async download(label) {
      await page.click('[popovertarget="downloads"]');
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        page.click(`#downloads button:has-text("${label}")`),
      ]);
      return await Deno.readFile(await file.path());
    },
    results: async () => JSON.parse(new TextDecoder().decode(await user.download("Results"))),
    async [Symbol.asyncDispose]() {
      await context.close();
      assert.deepEqual(faults, []);
    },
  };
  return user;
}
