import { firstPart } from "../model/names";
import type { Token } from "../syntax/tokens";
import { splitAt } from "./logical-lines";

/** One name of an import statement. */
export interface Imported {
  /** What follows `from`. */
  from?: string;
  name: string;
  alias?: string;
}

const LINE_LENGTH = 88;

/** Nothing when the statement is no import. */
export function importsOf(code: readonly Token[]): Imported[] | undefined {
  const first = code[0]?.text;
  if (first !== "import" && first !== "from") return undefined;
  const keyword = code.findIndex((token) => token.text === "import");
  if (keyword < 0 || code.some((token) => token.text === ";")) return undefined;
  const from = first === "from" ? joined(code.slice(1, keyword)) : undefined;
  const listed = code.slice(keyword + 1).filter(({ text }) => text !== "(" && text !== ")");
  const imports = splitAt(listed, ",", 1).map((part) => {
    const as = part.findIndex((token) => token.text === "as");
    if (as < 0) return { from, name: joined(part) };
    return { from, name: joined(part.slice(0, as)), alias: joined(part.slice(as + 1)) };
  });
  return imports.length > 0 ? imports : undefined;
}

/** The name that code uses it by: `a` for `import a.b`. */
export const boundName = ({ name, alias }: Imported): string => alias ?? firstPart(name);

/** Two imports with one slot compete; `import a.b` and `import a.c` do not, nor do star imports. */
export function slotOf({ from, name, alias }: Imported): string {
  return name === "*" ? `${from}.*` : (alias ?? name);
}

export const targetOf = ({ from, name }: Imported): string => (from ? `${from}.${name}` : name);

/** The statement that imports this name alone. */
export const spelling = (imported: Imported): string => opening(imported) + listedName(imported);

/** What stands for it after `import`. */
export const listedName = ({ name, alias }: Imported): string =>
  alias ? `${name} as ${alias}` : name;

/** One statement for names that share their `from`, with a final line end. */
export function importStatement(imports: readonly Imported[], indent: string): string {
  const [first] = imports;
  if (!first) return "";
  const items = imports.map(listedName);
  const flat = indent + opening(first) + items.join(", ");
  if (flat.length <= LINE_LENGTH || !first.from || first.name === "*") return `${flat}\n`;
  const rows = items.map((each) => `${indent}    ${each},\n`).join("");
  return `${indent}${opening(first)}(\n${rows}${indent})\n`;
}

const opening = ({ from }: Imported): string => (from ? `from ${from} import ` : "import ");
const joined = (code: readonly Token[]): string => code.map((token) => token.text).join("");
