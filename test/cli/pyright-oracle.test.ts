import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/folder";
import { pyrightDiagnostics, runPython } from "../support/judges";

/** Real code with no annotations. It is copied under other names, so that neither side reads typeshed for it. */
const MODULES =
  `argparse calendar configparser difflib ftplib gettext http.cookiejar imaplib mailbox optparse
  pickletools pydoc smtplib tarfile turtle dateutil.rrule dateutil.relativedelta dateutil.tz.tz`.split(
    /\s+/,
  );

/** Each public function and plain method with its result, as `module.path result`. */
const LIST_RESULTS = `
import ast, pathlib
def walk(node, path):
    for each in node.body:
        if isinstance(each, ast.ClassDef): walk(each, f"{path}.{each.name}")
        elif isinstance(each, ast.FunctionDef) and each.returns and not each.decorator_list and each.name[0] != "_":
            print(f"{path}.{each.name}", ast.unparse(each.returns))
for stub in pathlib.Path("out").glob("*.pyi"): walk(ast.parse(stub.read_text()), stub.stem)`;

/** The outermost builtin classes of a type. Nothing when it has any other member. */
function classesOf(type: string): Set<string> | undefined {
  let flat = type
    .replace(/b'(\\.|[^'\\])*'/g, "bytes")
    .replace(/'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|LiteralString/g, "str")
    .replace(/True|False/g, "bool")
    .replace(/-?\b\d+/g, "int")
    .replace(/Literal\[(.*?)\]/g, (_, items) => items.replaceAll(",", " |"));
  while (/\[/.test(flat)) flat = flat.replace(/\[[^[\]]*\]/g, "");
  const classes = flat.replace(/[()]/g, "").split(" | ");
  const isBuiltin = (name: string) =>
    /^(None|bool|int|float|str|bytes|list|dict|set|tuple)$/.test(name);
  return classes.every(isBuiltin) ? new Set(classes) : undefined;
}

test("where pyright infers a result from real code too, ours allows what it found", () => {
  const paths = runPython([
    "-c",
    "import importlib.util, sys; print(*(importlib.util.find_spec(m).origin for m in sys.argv[1:]), sep='\\n')",
    ...MODULES,
  ]).stdout.split("\n");
  const names = MODULES.map((_, at) => `real${at}`);
  const folder = folderWith(
    Object.fromEntries(
      names.map((name, at) => [`source/${name}.py`, readFileSync(paths[at], "utf8")]),
    ),
  );
  expect(folder.stubwright("generate", "source", "-o", "out").code).toBe(0);
  const ours = runPython(["-c", LIST_RESULTS], folder.root)
    .stdout.split("\n")
    .flatMap((line) => {
      const [, path, type = ""] = /^(\S+) (.*)/.exec(line) ?? [];
      const classes = classesOf(type);
      return classes ? { path, classes } : [];
    });
  const asks = ours.map(({ path }) => `reveal_type(${path})\n`).join("");
  folder.write({ "source/ask.py": `import ${names.join(", ")}\n${asks}` });

  const answers = pyrightDiagnostics(folder.path("source"), "3.11", { include: ["ask.py"] });
  const compared = answers.flatMap(({ message, range }) => {
    const theirs = classesOf(/ is "\(.*?\) -> (.*)"$/.exec(message)?.[1] ?? "");
    return theirs ? { ...ours[range.start.line - 1], theirs } : [];
  });
  const differing = compared.filter(({ classes, theirs }) =>
    [...theirs].some((each) => !classes.has(each) && !(each === "int" && classes.has("float"))),
  );
  expect(compared.length).toBeGreaterThan(400);
  expect(differing).toEqual([]);
});
