/**
 * `Deno.test` for tests that need something outside the project. Where it is missing they show as ignored, unless
 * SAUTER_REQUIRE_ALL is set: then they fail.
 */
export function testsNeeding(what, isPresent) {
  return (name, body) => {
    if (isPresent) return Deno.test(name, body);
    Deno.test(`${name} (needs ${what})`, { ignore: !Deno.env.get("SAUTER_REQUIRE_ALL") }, () => {
      throw new Error(`This test needs ${what}`);
    });
  };
}
