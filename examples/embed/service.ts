// A web service round a built program. In this folder:
//
//   sauter build streams.qed --out built
//   deno run --allow-read=. --allow-net=127.0.0.1 service.ts [PORT]
//
// GET /run?speed=0.3 answers with the outputs as JSON. GET / gives a page that runs the same program in the browser.
import { loadProgram, SetupError, Simulation } from "./built/runtime.js";

const TYPES: Record<string, string> = { html: "text/html; charset=utf-8", js: "text/javascript" };
/** They let the page use threads. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const program = await loadProgram();

async function run(query: URLSearchParams): Promise<Response> {
  try {
    const params = Object.fromEntries(query);
    // A request chooses the params, so both its memory and its time get a limit.
    await using simulation = await Simulation.create(program, { params, threads: 1, maxMemory: "64MiB" });
    const { outputs } = await simulation.run({ signal: AbortSignal.timeout(30_000) });
    return Response.json(outputs);
  } catch (error) {
    return Response.json({ error: (error as Error).message }, { status: error instanceof SetupError ? 400 : 500 });
  }
}

async function file(path: string): Promise<Response> {
  const isPublic = /^(index\.html|built\/\w+\.\w+)$/.test(path);
  const bytes = isPublic && await Deno.readFile(new URL(path, import.meta.url)).catch(() => undefined);
  if (!bytes) return new Response("Not found", { status: 404 });
  const type = TYPES[path.split(".")[1]] ?? "application/octet-stream";
  return new Response(bytes, { headers: { "Content-Type": type, ...ISOLATION } });
}

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 8000),
  onListen: ({ port }) => console.log(`http://127.0.0.1:${port}/`),
}, (request) => {
  const { pathname, searchParams } = new URL(request.url);
  return pathname === "/run" ? run(searchParams) : file(pathname.slice(1) || "index.html");
});
