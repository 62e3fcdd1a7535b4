import assert from "node:assert/strict";
import * as fc from "fast-check";
import { listen } from "../../cli/playground/server.ts";
import { fragmentOf, MAX_SCRIPT_BYTES, scriptOf } from "../../web/link.ts";

const SITE = new Map(
  [["index.html", "page"], ["workers/runner.js", "code"]].map(([path, text]) => [path, new TextEncoder().encode(text)]),
);

/** By hand, since `fetch` would tidy the path and set the host itself. */
async function ask({ addr: { port } }, line, host = `localhost:${port}`) {
  const connection = await Deno.connect({ hostname: "127.0.0.1", port });
  await connection.write(new TextEncoder().encode(`${line} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`));
  return await new Response(connection.readable).text();
}

Deno.test("the server listens on loopback, and gives its own files and no others", async () => {
  await using server = listen(SITE, 0);
  assert.equal(server.addr.hostname, "127.0.0.1");
  const page = await ask(server, "GET /?a=1");
  for (
    const wanted of [/^HTTP\/1.1 200/, /opener-policy: same-origin/i, /embedder-policy: require-corp/i, /\r\npage$/]
  ) {
    assert.match(page, wanted);
  }
  assert.match(await ask(server, "GET /workers/runner.js"), /text\/javascript.*code$/s);
  const paths = [
    "deno.json",
    "../deno.json",
    "%2e%2e/deno.json",
    "workers/..%2f..%2fdeno.json",
    "..\\deno.json",
    "%",
    "%00",
  ];
  for (const path of [...paths, "workers/", "constructor", `/${Deno.cwd()}/deno.json`]) {
    assert.match(await ask(server, `GET /${path}`), /^HTTP\/1.1 404/, path);
  }
  assert.match(await ask(server, "DELETE /"), /^HTTP\/1.1 405/);
  for (const host of ["other.test", "localhost.other.test", "127.0.0.1.other.test:80", "notlocalhost"]) {
    assert.match(await ask(server, "GET /", host), /^HTTP\/1.1 403/, host);
  }
  assert.throws(() => listen(SITE, server.addr.port), /it is in use/);
});

Deno.test("a link carries any script, and a damaged one is refused", async () => {
  await fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 3000, size: "max" }), (text) => {
      const fragment = fragmentOf({ name: "λ_scan", text });
      assert.deepEqual(scriptOf(new URL(fragment, "http://localhost/").hash), { name: "λ_scan", text });
      assert.throws(() => scriptOf(fragment.slice(0, -4)), /cut short/);
    }),
    { seed: 1, numRuns: 50, examples: [[""]] },
  );
  assert.equal(scriptOf("#line-3"), undefined);
  assert.throws(() => scriptOf(fragmentOf({ name: "a", text: " ".repeat(MAX_SCRIPT_BYTES + 1) })), /larger than 1 MiB/);
});
