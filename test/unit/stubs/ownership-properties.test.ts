import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../../server/src/stubs/edits";
import { keepEdits } from "../../../server/src/stubs/keep-edits";
import { isDisposable, reconcile } from "../../../server/src/stubs/ownership";
import { parsePython } from "../../../server/src/syntax/parse";

const SETTINGS = { seed: 20_260_101, numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const judge = (before: string | undefined, generated: string) =>
  reconcile(before, generated, "a.pyi");

const type = fc.constantFrom("int", "str", "B", "C");
const indented = (text: string) => text.replace(/^(?=.)/gm, "    ");

/** Stubs over a few names, so that two of them share some declarations and differ in others. */
function block(depth: number): fc.Arbitrary<string> {
  const leaves = [
    type.map((each) => `NAME: ${each}\n`),
    type.map((each) => `NAME: ${each}\n"""Text."""\n`),
    type.map((each) => `def NAME(a: ${each}): ...\n`),
    type.map((each) => `@final\ndef NAME(a: ${each}):\n    """Text."""\n`),
    type.map((each) => `@overload\ndef NAME(a: ${each}): ...\n@overload\ndef NAME(): ...\n`),
    fc.constant("class NAME: ...\n"),
  ];
  const inner = depth > 0 ? block(depth - 1).map((text) => indented(text || "...\n")) : undefined;
  const nested = inner && [
    inner.map((body) => `class NAME:\n${body}`),
    fc
      .tuple(fc.constantFrom("x", "y"), ...leaves.slice(0, 3))
      .map(([test, a, , b]) => `if ${test}:\n${indented(a)}else:\n${indented(b)}`),
  ];
  const declaration = fc.tuple(
    fc.constantFrom(..."abcd", "_e"),
    fc.oneof(...leaves, ...(nested ?? [])),
  );
  return fc
    .uniqueArray(declaration, { selector: ([name]) => name, maxLength: 4 })
    .map((all) => all.map(([name, text]) => text.replaceAll("NAME", name)).join(""));
}

const stub = fc.tuple(fc.constantFrom("", '"""Top."""\n'), block(2)).map(([doc, body]) => {
  const names = ["B", "C"].filter((name) => body.includes(`: ${name}`));
  return `${doc}${names.length > 0 ? `from m import ${names.join(", ")}\n` : ""}${body}`;
});

/** One change by hand, which leaves the word `Mine` in the stub. */
const handEdit = fc.tuple(fc.nat(), fc.nat(3)).map(([pick, kind]) => (text: string) => {
  const [pattern, replacement] = [
    [/\b(?:int|str)\b/g, "Mine"],
    [/\b(?:Text|Top)\b/g, "Mine"],
    [/^(?= *(?:class|if|@final)\b)/gm, "# Mine\n"],
    [/$(?![^])/g, "Mine: int\n"],
  ][kind] as [RegExp, string];
  const matches = [...text.matchAll(pattern)];
  const match = matches[pick % matches.length];
  if (!match) return `${text}Mine: int\n`;
  return text.slice(0, match.index) + replacement + text.slice(match.index + match[0].length);
});

const count = (text: string) => text.split("Mine").length - 1;

test("an unedited stub always follows its source", () => {
  const property = fc.property(stub, stub, (first, second) => {
    const before = judge(undefined, first).after;
    expect(isDisposable(before)).toBe(true);
    expect(judge(before, second)).toEqual({
      state: first === second ? "current" : "stale",
      after: judge(undefined, second).after,
      findings: [],
    });
  });
  fc.assert(property, SETTINGS);
});

test("an edit is refused, and once kept it outlives every change of the source", () => {
  const edits = fc.array(handEdit, { minLength: 1, maxLength: 3 });
  const later = fc.array(stub, { minLength: 1, maxLength: 3 });
  const property = fc.property(stub, edits, later, (first, changes, versions) => {
    const edited = changes.reduce((text, change) => change(text), judge(undefined, first).after);
    for (const version of versions) expect(judge(edited, version).state).toBe("edited");
    expect(isDisposable(edited)).toBe(false);
    let text = applyEdits(edited, keepEdits(edited, first));
    for (const version of [first, ...versions]) {
      const { state, after } = judge(text, version);
      expect(["stale", "current"]).toContain(state);
      expect(count(after)).toBe(count(edited));
      expect(parsePython(after).errors).toEqual([]);
      expect(judge(after, version)).toMatchObject({ state: "current", after });
      const imported = after.match(/^from m import .*/gm)?.join() ?? "";
      for (const [, name] of after.matchAll(/: ([BC])\b/g)) expect(imported).toContain(name);
      text = after;
    }
  });
  fc.assert(property, SETTINGS);
});

test("no text makes it throw, and none is replaced without our header or stubpy's markers", () => {
  const piece = fc.constantFrom(
    ...[
      "\n",
      "\r",
      "\r\n",
      " ",
      "    ",
      "\t",
      "\f",
      "\\",
      "#",
      ":",
      ";",
      ",",
      "=",
      ".",
      "...",
      "@",
    ],
    ...["(", ")", "[", "]", '"', "'''", "f'{", "b", "1", "é", "x", "def ", "class ", "if ", "else"],
    ...[
      "from ",
      "import ",
      "# stubwright: keep\n",
      "\n<<<<<<< a\n",
      "\n=======\n",
      "\n>>>>>>> b\n",
    ],
  );
  const property = fc.property(
    fc.string({ unit: piece, maxLength: 30, size: "max" }),
    stub,
    (text, generated) => {
      expect(["hand-written", "blocked"]).toContain(judge(text, generated).state);
      const before = judge(undefined, generated).after + text;
      judge(before, generated);
      keepEdits(before, generated);
      judge(
        `# stubpy: auto-generated begin\n${text}\n# stubpy: auto-generated end\n${text}`,
        generated,
      );
    },
  );
  fc.assert(property, { ...SETTINGS, numRuns: SETTINGS.numRuns * 5 });
});
