import { basename } from "node:path";
import { nearest } from "../../dsl/suggest.ts";
import { FIRST_EXAMPLE } from "../../web/examples.ts";
import { type Command, misuse } from "../arguments.ts";
import { reasonOf } from "../results/disk.ts";
import { shellWords } from "../terminal/notes.ts";
import { inert } from "../terminal/style.ts";

const EXAMPLES = new URL("../../examples/", import.meta.url);

/** The text of each, by its name. */
export function readExamples(): Map<string, string> {
  const files = [...Deno.readDirSync(EXAMPLES)].map(({ name }) => name).filter((name) => name.endsWith(".qed")).sort();
  return new Map(files.map((file) => [file.slice(0, -4), Deno.readTextFileSync(new URL(file, EXAMPLES))]));
}

function chooseExample(name: string, from: string | undefined, known: readonly string[]): string {
  const wanted = from?.replace(/\.qed$/, "") ?? name;
  if (known.includes(wanted)) return wanted;
  const meant = nearest(wanted, known);
  if (from === undefined && meant === undefined) return FIRST_EXAMPLE;
  throw misuse(
    `There is no example \`${wanted}\`${meant ? `. Did you mean \`${meant}\`?` : ""}`,
    `\`sauter new\` lists them. To copy one under another name, write \`sauter new NAME --from ${meant ?? "EXAMPLE"}\``,
  );
}

/** @returns The exit code. */
export function copyExample({ file, from }: Command): number {
  const examples = readExamples();
  const stem = (file || from || "").replace(/\.qed$/, "");
  if (stem === "") {
    const width = Math.max(...[...examples.keys()].map(({ length }) => length)) + 2;
    const lines = [...examples].map(([name, text]) => `  ${name.padEnd(width)}${/^# *(.*)/.exec(text)?.[1] ?? ""}`);
    console.log("%s", ["`sauter new NAME` copies one of these examples to NAME.qed:", "", ...lines].join("\n"));
    return 0;
  }
  const [path, example] = [`${stem}.qed`, chooseExample(basename(stem), from, [...examples.keys()])];
  try {
    Deno.writeTextFileSync(path, examples.get(example)!, { createNew: true });
  } catch (error) {
    throw error instanceof Deno.errors.AlreadyExists
      ? misuse(
        `Will not overwrite \`${path}\``,
        `Choose another name: \`sauter new NAME --from ${example}\``,
        "file-exists",
      )
      : misuse(`Cannot write \`${path}\`: ${reasonOf(error)}`, "Check the folder and its permissions", "bad-folder");
  }
  const next = shellWords(["sauter", "run", path]);
  console.log("%s", inert(`Wrote ${path}, a copy of the example ${example}. To run it: ${next}`));
  return 0;
}
