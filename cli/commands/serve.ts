import { basename, dirname, join } from "node:path";
import { fragmentOf, scriptName } from "../../web/link.ts";
import { type Command, misuse } from "../arguments.ts";
import { Interruption } from "../interruption.ts";
import { listen, LOOPBACK } from "../playground/server.ts";
import { siteFiles } from "../playground/site.ts";
import { list, reasonOf } from "../results/disk.ts";
import { readScript } from "../script.ts";
import { inert, paintFor } from "../terminal/style.ts";

async function writeSite(folder: string, overwrite: boolean): Promise<void> {
  const onDisk = <Result>(task: () => Result): Result => {
    try {
      return task();
    } catch (error) {
      throw misuse(
        `Cannot write the playground to \`${folder}\`: ${reasonOf(error)}`,
        "Give another --out",
        "bad-folder",
      );
    }
  };
  if (!overwrite && onDisk(() => list(folder)).length > 0) {
    throw misuse(
      `The folder \`${folder}\` is not empty`,
      "Give another --out, or --overwrite to replace the site's files in it",
      "folder-in-use",
    );
  }
  for (const [path, bytes] of await siteFiles()) {
    onDisk(() => {
      Deno.mkdirSync(dirname(join(folder, path)), { recursive: true });
      Deno.writeFileSync(join(folder, path), bytes);
    });
  }
}

/** @returns The exit code. */
export async function serve({ file, out, overwrite, port }: Command): Promise<number> {
  if (out !== undefined) {
    if (file || port !== undefined) {
      throw misuse(
        `--out writes the site and serves nothing, so it takes no ${file ? "script" : "--port"}`,
        "Give one",
      );
    }
    await writeSite(out, overwrite);
    console.log("%s", `The playground is in ${inert(out)}. Any host of static files can serve it.`);
    return 0;
  }
  if (overwrite) throw misuse("--overwrite needs --out", "Name the folder with --out, or leave it out");
  const fragment = file ? fragmentOf({ name: scriptName(basename(file)), text: (await readScript(file)).source }) : "";
  const server = listen(await siteFiles(), port);
  using interruption = new Interruption();
  const address = paintFor(Deno.stdout)("bold", `http://${LOOPBACK}:${server.addr.port}/${fragment}`);
  console.log("%s", `The playground is at ${address}\nCtrl-C stops it.`);
  await new Promise((resolve) => interruption.signal.onabort = resolve);
  await server.shutdown();
  return 0;
}
