// The library's types.
import { dirname, join, relative } from "node:path";
import ts from "typescript";

const OPTIONS: ts.CompilerOptions = {
  declaration: true,
  emitDeclarationOnly: true,
  allowImportingTsExtensions: true,
  // `deno check` does that.
  noCheck: true,
  strict: true,
  module: ts.ModuleKind.Preserve,
  target: ts.ScriptTarget.ESNext,
  types: [],
};

/** The declaration files that `entries` need, by their paths from `root`. */
export function declarationFiles(root: string, entries: readonly string[]): Map<string, string> {
  const due = new Set(entries.map((entry) => join(root, entry)));
  const program = ts.createProgram([...due], OPTIONS);
  const files = new Map<string, string>();
  for (const path of due) {
    program.emit(program.getSourceFile(path), (name, text) => {
      const linked = text.replace(/(from |import\()"(\.[^"]*)\.ts"/g, (_, head, target) => {
        due.add(join(dirname(path), `${target}.ts`));
        return `${head}"${target}.js"`;
      });
      files.set(relative(root, name), linked);
    });
  }
  return files;
}
