import fc from "fast-check";
import { expect, test } from "vitest";
import { readPython } from "../../../server/src/readers/python/read";
import { NO_HISTORY } from "../../../server/src/stubs/hand-edits";
import { withEditsKept } from "../../../server/src/stubs/keep-edits";
import { reconcile } from "../../../server/src/stubs/ownership";
import { USUAL_STYLE } from "../../../server/src/stubs/three-way/context";
import { Release } from "../../../server/src/stubs/updating/library";
import { Sheet } from "../../../server/src/stubs/updating/sheet";
import { updateLibrary } from "../../../server/src/stubs/updating/update-library";
import { parsePython } from "../../../server/src/syntax/parse";

const SETTINGS = {
  seed: Number(process.env.FUZZ_SEED ?? 7),
  numRuns: Number(process.env.FUZZ_RUNS ?? 150),
};

/** A name always has the same type, so that two releases never disagree about one. */
const TYPES: Record<string, string> = { a: "int", b: "int", c: "float", d: "complex" };

const parameters = fc
  .tuple(fc.shuffledSubarray([..."abcd"]), fc.nat(4), fc.nat(5), fc.nat(2), fc.boolean())
  .map(([names, required, star, value, isOpen]) => [
    ...names.flatMap((name, at) => [
      ...(at === star ? ["*"] : []),
      `${name}: ${TYPES[name]}${at < required ? "" : ` = ${value}`}`,
    ]),
    ...(isOpen ? ["**rest: int"] : []),
  ]);

const definition = (name: string, isMethod: boolean) =>
  fc
    .tuple(parameters, fc.boolean(), fc.constantFrom("self", "self", "cls", ""))
    .map(([list, isAsync, receiver]) => {
      const decorator = { cls: "@classmethod\n", "": "@staticmethod\n" }[receiver] ?? "";
      const all = isMethod && receiver ? [receiver, ...list] : list;
      return `${isMethod ? decorator : ""}${isAsync ? "async " : ""}def ${name}(${all.join(", ")}) -> int: ...\n`;
    });

const some = (...parts: fc.Arbitrary<string>[]) =>
  fc
    .tuple(...parts.map((part) => fc.option(part, { nil: "", freq: 3 })))
    .map((all) => all.join(""));

const members = some(fc.constant("x: int\n"), definition("f", true), definition("g", true));
const classNamed = (name: string) =>
  fc
    .tuple(fc.constantFrom("", "(str)", "(list[str], Exception)"), members)
    .map(
      ([bases, body]) => `class ${name}${bases}:\n${(body || "...\n").replace(/^(?=.)/gm, "    ")}`,
    );
const source = some(
  fc.constant("X: int\n"),
  definition("f", false),
  classNamed("A"),
  classNamed("B"),
  definition("g", false),
);

function releaseOf(code: string): Release {
  const { module } = readPython(parsePython(code), { name: "m", isPackage: false, file: "m.py" });
  return new Release(
    { prepared: module, read: module },
    { union_style: "modern", include_docstrings: true },
  );
}

function updated(text: string, next: string, old?: string): string {
  const [stub, release, since] = [
    new Sheet("m", false, text),
    releaseOf(next),
    releaseOf(old ?? ""),
  ];
  const only =
    <Side>(side: Side) =>
    (name: string) =>
      name === "m" ? side : undefined;
  const library = {
    style: USUAL_STYLE,
    isMissingFromStandard: () => false,
    stub: only(stub),
    stubs: () => [stub],
    source: only(release),
  };
  const [result] = updateLibrary(
    old === undefined ? library : { ...library, since: only(since) },
    [release],
    () => true,
  );
  return result?.sheet?.text ?? "";
}

/** Without layout, and with the order of keyword-only parameters, which means nothing, sorted. */
function meaning(text: string): string {
  const flat = text
    .replace(/\(\n\s*/g, "(")
    .replace(/,?\n\s*\)/g, ")")
    .replace(/,\n\s*/g, ", ")
    .replace(/\n+/g, "\n");
  return flat
    .replace(/(?<=\*, ).*?(?=, \*\*|\))/g, (list) => list.split(", ").sort().join(", "))
    .trim();
}

test("updating a stub that nobody edited gives a fresh one, and a second run changes nothing", () => {
  const property = fc.property(source, source, (old, next) => {
    const once = updated(releaseOf(old).text, next, old);
    expect(meaning(once)).toBe(meaning(releaseOf(next).text));
    expect(updated(once, next, old)).toBe(once);
  });
  fc.assert(property, SETTINGS);
});

test("an update loses no hand-written type or comment of what stays", () => {
  const property = fc.property(source, source, fc.boolean(), (old, next, knowsOld) => {
    const stub = releaseOf(old)
      .text.replaceAll("-> int: ...", "-> Mine: ...  # Why.")
      .replaceAll("c: float", "c: Own");
    const once = updated(stub, next, knowsOld ? old : undefined);
    expect(parsePython(once).errors).toEqual([]);
    expect(updated(once, next, knowsOld ? old : undefined)).toBe(once);
    const [before, after] = [stub, once].map((text) => new Sheet("m", false, text)) as [
      Sheet,
      Sheet,
    ];
    for (const owner of [undefined, "A", "B"]) {
      const functions = (sheet: Sheet) =>
        owner && !sheet.members().has(owner)
          ? new Map()
          : sheet.members(sheet.members().get(owner ?? "")?.[0]);
      for (const name of ["f", "g"]) {
        const [was, now] = [before, after].map((sheet) => functions(sheet).get(name)?.[0].text);
        if (was && now) expect(now).toContain("-> Mine: ...  # Why.");
        if (was?.includes("c: Own") && now?.includes("c: ")) expect(now).toContain("c: Own");
      }
    }
  });
  fc.assert(property, SETTINGS);
});

test("kept edits outlive every release, and all else equals a fresh stub", () => {
  const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 3 });
  const releases = fc.array(source, { minLength: 1, maxLength: 3 });
  const property = fc.property(
    source,
    picks,
    releases,
    fc.boolean(),
    (first, chosen, later, hasChecksum) => {
      const known: string[] = [];
      const history = { ...NO_HISTORY, written: () => known, recorded: () => known.slice(-1) };
      const options = { history, hasChecksum };
      let text = reconcile(undefined, releaseOf(first).text, "m.pyi", options).after;
      known.push(text);
      let edits = 0;
      for (const [round, code] of later.entries()) {
        const types = [...text.matchAll(/\b(?:int|float|complex)\b/g)];
        const type = types[(chosen[round] ?? Number.NaN) % types.length];
        if (type)
          text = `${text.slice(0, type.index)}Mine${text.slice(type.index + type[0].length)}`;
        edits += type ? 1 : 0;
        const generated = releaseOf(code).text;
        const { state, after, findings } = reconcile(
          withEditsKept(text, generated, options),
          generated,
          "m.pyi",
          options,
        );
        expect(["stale", "current"]).toContain(state);
        expect(after.split("Mine").length - 1).toBe(edits);
        expect(parsePython(after).errors).toEqual([]);
        known.push(after);
        expect(reconcile(after, generated, "m.pyi", options)).toMatchObject({
          state: "current",
          after,
        });
        const untyped = (stub: string) =>
          meaning(stub.replace(/^ *#.*\n/gm, "").replace(/\b(?:Mine|int|float|complex)\b/g, "T"));
        if (findings.length === 0) expect(untyped(after)).toBe(untyped(generated));
        text = after;
      }
    },
  );
  fc.assert(property, SETTINGS);
});
