import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readText } from "../../../server/src/project/io/files";
import { filesBelow } from "../../../server/src/project/io/walk";
import { parsePython } from "../../../server/src/syntax/parse";
import { tokenize } from "../../../server/src/syntax/tokens";
import { blocksOf, forEachNode, nodesOf } from "../../../server/src/syntax/walk";
import { folderWith } from "../../support/folder";
import { runPython } from "../../support/judges";

/** For each text, null when CPython refuses it, else the kind and length of each call and `if` expression. */
const ORACLE = `
import ast, json, warnings
warnings.simplefilter("ignore")
KINDS = {ast.Call: "call", ast.IfExp: "conditional", ast.Lambda: "lambda", ast.Compare: "compare"}
def walk(node):
    yield node
    if not isinstance(node, (ast.JoinedStr, ast.pattern)):
        for child in ast.iter_child_nodes(node):
            yield from walk(child)
def outline(text):
    try:
        tree = ast.parse(text)
    except SyntaxError:
        return None
    return sorted(f"{KINDS[type(n)]} {n.lineno}:{n.col_offset}-{n.end_lineno}:{n.end_col_offset}" for n in walk(tree) if type(n) in KINDS)
json.dump([outline(text) for text in json.load(open("texts.json"))], open("out.json", "w"))`;

function askPython(texts) {
  const { root } = folderWith({ "texts.json": JSON.stringify(texts) });
  runPython(["-c", ORACLE], root);
  return JSON.parse(readText(join(root, "out.json")));
}

function outline(text) {
  const { body, errors, lines } = parsePython(text);
  if (errors.length > 0) return null;
  const found = [];
  const at = (offset) => `${lines.position(offset).line + 1}:${lines.position(offset).character}`;
  const note = (node) => {
    const isComparison = /^([=!<>]=|[<>]|is( not)?|(not )?in|chain)$/.test(node.operator);
    if (isComparison || /^(call|conditional|lambda)$/.test(node.kind))
      found.push(`${isComparison ? "compare" : node.kind} ${at(node.start)}-${at(node.end)}`);
  };
  const visit = (statement) => {
    for (const root of nodesOf(statement)) forEachNode(root, note);
    const isDefinition = statement.kind === "function" || statement.kind === "class";
    (isDefinition ? statement.body : blocksOf(statement).flat()).forEach(visit);
  };
  body.forEach(visit);
  return found.sort();
}

const library = runPython(["-c", "import os; print(os.path.dirname(os.__file__))"]).stdout.trim();
// CPython counts columns in bytes.
const sources = (
  process.env.PARSED_FOLDERS?.split(":") ?? [join(library, "asyncio"), join(library, "email")]
)
  .flatMap((folder) => filesBelow(folder))
  .filter((file) => file.endsWith(".py"))
  .map((file) => readText(file).replace(/[^\0-\x7f]/g, "x"));

test("real code has the tree that CPython gives it", () => {
  expect(sources.length).toBeGreaterThan(30);
  const expected = askPython(sources);
  for (const [index, text] of sources.entries())
    if (expected[index]) expect(outline(text), text.slice(0, 200)).toEqual(expected[index]);
});

test("with a token dropped, doubled or swapped, a function is refused exactly when CPython refuses it", () => {
  const functions = sources.flatMap((text) =>
    parsePython(text)
      .body.filter(({ kind, start, end }) => kind === "function" && end - start < 1500)
      .map(({ start, end }) => text.slice(start, end)),
  );
  const damage = fc.tuple(fc.constantFrom(...functions), fc.nat(), fc.nat(), fc.nat(2));
  const texts = fc
    .sample(damage, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) })
    .map(([text, first, second, how]) => {
      const tokens = tokenize(text).filter(({ kind }) => kind !== "comment");
      const token = tokens[first % tokens.length];
      const other = tokens[second % tokens.length].text;
      const written = ["", `${token.text} ${token.text}`, `${other} `][how];
      return text.slice(0, token.start) + written + text.slice(token.end);
    })
    // Later versions allow this.
    .filter((text) => !/except [^:(]*,/.test(text));
  const expected = askPython(texts);
  // `ast.parse` leaves a repeated parameter to the compiler.
  const disagreed = texts.filter(
    (text, index) =>
      !outline(text) !== !expected[index] &&
      !parsePython(text).errors[0]?.message.endsWith("is repeated"),
  );
  expect(disagreed).toEqual([]);
});
