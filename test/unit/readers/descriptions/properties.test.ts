import fc from "fast-check";
import { expect, test } from "vitest";
import type { Module } from "../../../../server/src/model/declaration";
import { Failure } from "../../../../server/src/model/finding";
import { isDottedName } from "../../../../server/src/model/names";
import { printModule } from "../../../../server/src/printer/print";
import { openProject } from "../../../../server/src/project/project";
import { readCApi } from "../../../../server/src/readers/c-api/read";
import { describeWithDoxygen } from "../../../../server/src/readers/doxygen/describe";
import { Library } from "../../../../server/src/readers/doxygen/library";
import { parseGir } from "../../../../server/src/readers/gir/parse";
import { assemblePackage } from "../../../../server/src/readers/gir/pygobject/assemble";
import { readPython } from "../../../../server/src/readers/python/read";
import { parsePython } from "../../../../server/src/syntax/parse";
import { folderWith } from "../../../support/folder";

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 40) };
const AWKWARD = [
  "",
  "self",
  "cls",
  "in",
  "del",
  "1",
  "é",
  "a.b",
  "a\nimport os",
  '"""',
  "__proto__",
];

/** Whatever is read is either refused with a `Failure` or prints as valid Python. */
function expectValidOrRefused(read: () => Module[]) {
  let modules: Module[] = [];
  try {
    modules = read();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
  for (const module of modules) {
    const text = printModule(module);
    expect(isDottedName(module.name)).toBe(true);
    expect(parsePython(text).errors, text).toEqual([]);
    expect(
      parsePython(text).body.some((each) => each.kind === "import" && each.names[0]?.name === "os"),
    ).toBe(false);
  }
}

test("any GIR gives valid stubs or a failure", () => {
  const word = fc.constantFrom(
    "A",
    "B",
    "A",
    "B",
    "new",
    "utf8",
    "GObject.Object",
    "0",
    ...AWKWARD,
  );
  const keys =
    "parent closure destroy length nullable writable shadows deprecated glib:type-struct";
  const attributes = fc.record({
    name: word,
    value: fc.constantFrom("1", "-007"),
    direction: fc.constantFrom("in", "in", "out", "inout"),
    more: fc.dictionary(fc.constantFrom(...keys.split(" ")), word, { maxKeys: 2 }),
  });
  const quoted = (text: string) => text.replaceAll('"', "&quot;").replaceAll("\n", "&#10;");
  const element = (tags: string, ...inner: fc.Arbitrary<string>[]) =>
    fc
      .tuple(fc.constantFrom(...tags.split(" ")), attributes, ...inner)
      .map(([tag, { more, ...own }, ...content]) => {
        const written = Object.entries({ ...own, ...more }).map(
          ([key, text]) => ` ${key}="${quoted(text)}"`,
        );
        return `<${tag}${written.join("")}>${content.join("")}</${tag}>`;
      });
  const many = (item: fc.Arbitrary<string>) =>
    fc.array(item, { maxLength: 4 }).map((all) => all.join(""));
  const type = element("type type array", element("type"));
  const doc = word.map((text) => `<doc>${text}</doc>`);
  const signature = [
    doc,
    type,
    element("return-value", type),
    element("parameters", many(element("parameter", type, doc))),
  ];
  const member = element(
    "method constructor function virtual-method glib:signal property field member implements",
    ...signature,
  );
  const top = element(
    "class interface record enumeration bitfield callback alias function constant",
    many(member),
    ...signature,
  );
  const property = fc.property(many(top), (body) => {
    const text = `<repository><namespace name="GObject"><class name="Object"/>${body}</namespace></repository>`;
    expectValidOrRefused(() =>
      assemblePackage([parseGir({ file: "a.gir", chunks: [text] })], new Map()).slice(3),
    );
  });
  fc.assert(property, RUNS);
});

test("any C API gives a valid stub or a failure", () => {
  const names = [
    "x_a_t",
    "x_b_t",
    "x_a_create",
    "x_a_get_in",
    "x_a_set_v",
    "X_A_1",
    "X_STR_A",
    "void",
    "int",
  ];
  const word = fc.constantFrom(...names, ...names, ...AWKWARD);
  const kinds = "pointer array function_pointer ret_type special_type struct lvgl_type".split(" ");
  const item = (depth: number): fc.Arbitrary<object> => {
    const own = {
      name: word,
      json_type: fc.constantFrom(...kinds),
      docstring: word,
      value: word,
      initializer: word,
    };
    if (depth === 0) return fc.record(own);
    const list = fc.array(item(depth - 1), { maxLength: 2 });
    return fc.record({ ...own, type: item(depth - 1), args: list, fields: list, members: list });
  };
  const sections =
    "functions enums function_pointers structures variables typedefs forward_decls macros".split(
      " ",
    );
  const api = fc.record(
    Object.fromEntries(sections.map((name) => [name, fc.array(item(2), { maxLength: 3 })])),
  );
  const property = fc.property(api, fc.constantFrom(undefined, "a"), (value, base) => {
    const options = { module: "m", file: "m.json", prefix: "x", base };
    expectValidOrRefused(() => [readCApi(JSON.stringify(value), options).module]);
  });
  fc.assert(property, RUNS);
});

test("any Doxygen XML gives a valid stub or a failure", () => {
  const text = fc.string({
    unit: fc.constantFrom(
      ..."A B T f int void const * &amp; &lt; &gt; :: ( ) [ ] , std::vector std::map APtr \\".split(
        " ",
      ),
      " ",
      ...AWKWARD,
    ),
    maxLength: 4,
  });
  const name = fc.constantFrom("A", "B", "T", "f", "get_v", "operator+", ...AWKWARD);
  const member = fc.record({
    kind: fc.constantFrom("function", "function", "variable", "typedef", "enum"),
    name,
    type: text,
    doc: text,
    parameters: fc.array(fc.tuple(name, text), { maxLength: 2 }),
  });
  const compound = fc.record({ base: text, members: fc.array(member, { maxLength: 5 }) });
  const known = readPython(
    parsePython(
      "class A:\n v: list\n def __init__(self, arg1, /): ...\n def f(self, arg1, arg2, /): ...\nclass B:\n def f(self): ...",
    ),
    { name: "m", isPackage: false, file: "m.pyi" },
  ).module;
  const tag = (head: string, ...inner: string[]) =>
    `<${head}>${inner.join("")}</${head.split(" ")[0]}>`;
  const property = fc.property(fc.record({ A: compound, B: compound }), (classes) => {
    const files = new Map<string, string>();
    const entries = Object.entries(classes).map(([id, { base, members }]) => {
      const definitions = members.map(({ kind, name, type, doc, parameters }, at) =>
        tag(
          `memberdef kind="${kind}" id="${id}${at}"`,
          tag("name", name),
          tag("type", type),
          tag("briefdescription", tag("para", doc)),
          ...parameters.map(([name, type]) =>
            tag("param", tag("declname", name), tag("type", type)),
          ),
        ),
      );
      const parts = [tag("basecompoundref", base), tag("sectiondef", ...definitions)];
      files.set(id, tag("doxygen", tag("compounddef", ...parts)));
      const listed = members.map(({ kind, name }, at) =>
        tag(`member kind="${kind}" refid="${id}${at}"`, tag("name", name)),
      );
      return tag(`compound kind="class" refid="${id}"`, tag("name", id), ...listed);
    });
    files.set("index", tag("doxygenindex", ...entries));
    const open = (file: string) => ({ file, chunks: [files.get(file)] });
    expectValidOrRefused(() => [describeWithDoxygen(known, [], new Library([open])).module]);
  });
  fc.assert(property, RUNS);
});

test("a stub is made again when its description, or one that it includes, changes", async () => {
  const gir = (name: string, head = "") =>
    `<repository>${head}<namespace name="${name}" version="1"/></repository>`;
  const folder = folderWith({
    "stubwright.toml": 'include = ["A-1.gir", "api.json"]\ngir_paths = ["more"]',
    "A-1.gir": gir("A", '<include name="B" version="1"/>'),
    "more/B-1.gir": gir("B"),
    "api.json": '{"functions": []}',
  });
  const project = await openProject(
    { from: folder.root, folder: folder.root },
    { isTrusted: false, typeRules: [], isLive: true },
  );
  for (const input of (await project.discover()).inputs) await project.build(input);
  for (const [changed, main = changed] of [
    ["A-1.gir"],
    ["more/B-1.gir", "A-1.gir"],
    ["api.json"],
  ]) {
    const inputs = await project.changed(folder.path(changed));
    expect(
      inputs.map(({ path }) => path),
      changed,
    ).toContain(folder.path(main));
  }
});
