import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

export const CHROMIUM = (Deno.env.get("PATH") ?? "").split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const SOFTWARE_GPU = ["--enable-unsafe-webgpu", "--enable-unsafe-swiftshader", "--use-webgpu-adapter=swiftshader"];

export async function launchChromium({ webgpu = false } = {}) {
  const { chromium } = await import("playwright-core");
  const args = webgpu ? [...FLAGS.filter((flag) => flag !== "--disable-gpu"), ...SOFTWARE_GPU] : FLAGS;
  return await chromium.launch({ executablePath: CHROMIUM, args });
}

/** Its `visit` opens a page from a file, and fails if the page logs an error or asks for anything but itself. */
export async function startChromium(options = {}) {
  const folder = await Deno.makeTempDir();
  const browser = await launchChromium();
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, offline: true, ...options });
  return {
    async visit(html, use) {
      const file = pathToFileURL(join(folder, "report.html"));
      await Deno.writeTextFile(file, html);
      const page = await context.newPage();
      const faults = [];
      page.on("console", (message) => faults.push(`${message.type()}: ${message.text()}`));
      page.on("pageerror", (error) => faults.push(String(error)));
      page.on("request", (request) => {
        if (request.url() !== file.href && !/^(data|blob):/.test(request.url())) faults.push(request.url());
      });
      try {
        await page.goto(file.href);
        assert.deepEqual(faults, []);
        await use(page);
        assert.deepEqual(faults, []);
      } finally {
        await page.close();
      }
    },
    async [Symbol.asyncDispose]() {
      await browser.close();
      await Deno.remove(folder, { recursive: true });
    },
  };
}
