import { dirname, join } from "node:path";
import { isFile, readText } from "../io/files";

/** The oldest Python that `requires-python` allows, in the nearest `pyproject.toml` from `root` up. */
export function requiredVersion(root: string): string | undefined {
  for (let folder = root; ; folder = dirname(folder)) {
    const file = join(folder, "pyproject.toml");
    if (isFile(file)) {
      const line = /^\s*requires-python\s*=(.*)/m.exec(readText(file))?.[1] ?? "";
      return /(?:>=?|~=|==)\s*(3\.\d{1,2})\b/.exec(line)?.[1];
    }
    if (dirname(folder) === folder) return undefined;
  }
}
