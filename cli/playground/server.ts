// Serves a site from memory, to this machine alone. No request can reach the disk.
import { extname } from "node:path";
import { refuse } from "../../runtime/errors.ts";

export type Site = ReadonlyMap<string, Uint8Array>;

export const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 8000;
const SPARE_PORTS = 20;

/** With these, a page may share memory between threads. */
export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
} as const;

const HEADERS = {
  ...ISOLATION,
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** Any other name that leads here is another site's, pointed at this machine. The port may differ, as through a tunnel. */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

function answer(site: Site, request: Request): Response {
  const refusal = (status: number, text: string, more = {}): Response =>
    new Response(`${text}\n`, { status, headers: { ...HEADERS, ...more } });
  if (!OWN_HOST.test(request.headers.get("host") ?? "")) {
    return refusal(403, `Open the playground as localhost or ${LOOPBACK}`);
  }
  if (request.method !== "GET" && request.method !== "HEAD") {
    return refusal(405, "Only GET and HEAD", { Allow: "GET, HEAD" });
  }
  const path = URL.parse(request.url)?.pathname.replace(/^\/$/, "/index.html").slice(1) ?? "";
  const bytes = site.get(path);
  if (!bytes) return refusal(404, "The playground has no such file");
  return new Response(bytes as BodyInit, {
    headers: { ...HEADERS, "Content-Type": `${TYPES[extname(path)] ?? "text/plain"}; charset=utf-8` },
  });
}

/**
 * @param port Default: the first free one from 8000 on. 0 takes any.
 * @throws {SetupError} If it cannot be had.
 */
export function listen(site: Site, port?: number): Deno.HttpServer<Deno.NetAddr> {
  for (let tried = port ?? USUAL_PORT;; tried++) {
    try {
      return Deno.serve({ hostname: LOOPBACK, port: tried, onListen: () => {} }, (request) => answer(site, request));
    } catch (error) {
      const isTaken = error instanceof Deno.errors.AddrInUse;
      if (isTaken && port === undefined && tried < USUAL_PORT + SPARE_PORTS) continue;
      const [reason, help] = error instanceof Deno.errors.NotCapable
        ? ["Deno may not use the network", `Run Deno with --allow-net=${LOOPBACK}`]
        : [isTaken ? "it is in use" : (error as Error).message, "Give another with --port"];
      throw refuse("no-port", `Cannot listen on port ${tried}: ${reason}`, help);
    }
  }
}
