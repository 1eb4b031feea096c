import type { Binding } from "../../../model/build";
import { isDunder } from "../../../model/names";
import { evaluate, valueOfEntities } from "../../cpp/semantic/evaluate";
import { definitionOf } from "../../cpp/semantic/functions";
import { lookUp } from "../../cpp/semantic/lookup";
import { type Callable, textOf, type Value } from "../../cpp/semantic/value";
import type { Expr } from "../../cpp/syntax/ast";
import type { Token } from "../../cpp/syntax/tokens";
import type { FunctionFacts } from "../../runtime/facts";
import type { NumberOf } from "../holder";
import type { Reading } from "../reading";
import { type Stated, type StatedParameter, spellSignature } from "../stated";
import type { Bodies, BodyFacts } from "./bodies";
import { type ClinicFunction, clinicFunctions } from "./clinic";
import {
  agrees,
  completedBy,
  type Docstring,
  splitDocstring,
  staleSignature,
  withTextSignature,
} from "./docstrings";
import { demandedType } from "./guards";
import { ANYTHING, callResultOf, type Held, holding, SELF_TYPE } from "./held";
import { METH } from "./prelude";
import { vectorParameters } from "./vectors";

/** A row of a method table, or a slot that takes arguments. */
export interface CFunction {
  name: string;
  /** What a docstring may call it. */
  names: string[];
  /** The full name of its class. */
  owner?: string;
  code: Value | undefined;
  /** `tp_new`, which may read the arguments that `tp_init` ignores. */
  fallback?: Value;
  /** Absent when they are not constant. */
  flags: number | undefined;
  binding: Binding;
  doc: Value | undefined;
  at: Token;
}

/** The C function that a table holds, with its body when a file of the project has that. */
export function codeOf({ program }: Reading, value: Value | undefined): Callable | undefined {
  const [declared] = value?.callables ?? [];
  return declared && definitionOf(program, declared);
}

/** What a function's first parameter holds. */
export const receiverOf = (binding: Binding): Held =>
  binding === "instance" ? holding(SELF_TYPE) : binding === "class" ? { role: "class" } : ANYTHING;

/**
 * The facts of a function, as if its docstring stated what the code does. Where the code does not
 * tell its parameters, the docstring stays as it is. `text` is the docstring without any signature.
 */
export function describeFunction(
  reading: Reading,
  bodies: Bodies,
  entry: CFunction,
  numberOf: NumberOf,
): { facts: FunctionFacts; text: string } {
  const { name, binding, flags } = entry;
  const code = codeOf(reading, entry.code);
  const clinic = clinicOf(reading, entry, code);
  const doc = splitDocstring(textOf(entry.doc) ?? clinic?.doc ?? "", entry.names);
  const passed: Held[] =
    flags === undefined || flags & (METH.O | METH.NOARGS | METH.FASTCALL)
      ? []
      : [{ role: "args" }, { role: "kwargs" }];
  const implementation =
    (clinic && namedFunction(reading, `${clinic.cName}_impl`, entry.at)) || code;
  const found =
    implementation && bodies.read(implementation, [receiverOf(binding), ...(clinic ? [] : passed)]);
  const lists = clinic?.isWhole
    ? [clinicParameters(reading, bodies, clinic, entry.at)]
    : parameterLists(reading, bodies, entry, code, found, doc);
  const returns =
    name === "__init__"
      ? "None"
      : name === "__new__"
        ? SELF_TYPE
        : name === "__exit__" &&
            found?.returned.types?.join() === "bool" &&
            isNeverTrue(implementation)
          ? "typing.Literal[False]"
          : (clinic?.returns ?? (found && callResultOf(found.returned, entry.owner)));
  if (entry.fallback && lists?.[0]?.length === 0)
    return describeFunction(
      reading,
      bodies,
      { ...entry, code: entry.fallback, fallback: undefined },
      numberOf,
    );
  const base = { type: numberOf(`builtins.${KINDS[binding]}`), ownName: name };
  const [only, other] = lists ?? [];
  const stale =
    only &&
    !other &&
    entry.doc?.at &&
    staleSignature(entry.names[0] ?? name, doc, { parameters: only }, entry.doc.at);
  if (stale) reading.report(stale);
  const lines = lists?.map((parameters) =>
    spellSignature(completedBy(doc, { parameters, returns })),
  );
  if (lines)
    return {
      facts: { ...base, doc: `${lines.map((line) => name + line).join("\n")}\n\n${doc.text}` },
      text: doc.text,
    };
  const own = withTextSignature(doc.whole, entry.names[0] ?? name);
  const stated = doc.signatures.map(({ parameterSpan: { start, end }, returns: written }) => {
    const result = returns ?? (written && doc.whole.slice(written.start, written.end));
    return `${name}${doc.whole.slice(start, end)}${result ? ` -> ${result}` : ""}`;
  });
  const unknown = spellSignature({ parameters: anyParametersFor(flags), returns });
  const heading = stated.length > 0 ? stated.join("\n") : name + unknown;
  return {
    facts: {
      ...base,
      flags: own.textSignature ? undefined : flags,
      doc: `${heading}\n\n${doc.text}`,
    },
    text: doc.text,
  };
}

const KINDS = {
  function: "builtin_function_or_method",
  static: "staticmethod",
  instance: "method_descriptor",
  class: "classmethod_descriptor",
} as const;

/** To a type checker, an `__exit__` that returns `bool` may swallow exceptions. */
const isNeverTrue = (code: Callable | undefined): boolean =>
  code?.declaration.body?.tokens.every(
    ({ text }, at, all) => text !== "return" || /^(?:Py_False|NULL)$/.test(all[at + 1]?.text ?? ""),
  ) ?? false;

function anyParametersFor(flags: number | undefined): StatedParameter[] {
  const keywords: StatedParameter[] =
    flags === undefined || flags & METH.KEYWORDS ? [{ name: "kwargs", kind: "kwargs" }] : [];
  return [{ name: "args", kind: "args" }, ...keywords];
}

/** One list for each way to call the function. Nothing when the code does not tell. */
function parameterLists(
  reading: Reading,
  bodies: Bodies,
  { flags, name: own }: CFunction,
  code: Callable | undefined,
  found: BodyFacts | undefined,
  doc: Docstring,
): StatedParameter[][] | undefined {
  if (flags === undefined) return undefined;
  if (flags & METH.NOARGS) return [[]];
  const { body, type } = code?.declaration ?? {};
  const classOf = (cls: Expr): string | undefined =>
    code && bodies.classOf(evaluate(reading.program, cls, code.scope));
  if (flags & METH.O) {
    const name = type?.parameters[1]?.name ?? "arg";
    return [[{ name, kind: "positional-only", type: body && demandedType(body, name, classOf) }]];
  }
  if (flags & METH.FASTCALL) {
    const [items, count] = type?.parameters.slice(1).map(({ name }) => name) ?? [];
    const isPositional = (flags & (METH.KEYWORDS | METH.METHOD)) === 0;
    const list =
      isPositional && body && items && count && vectorParameters(body, items, count, classOf);
    return list ? [list] : undefined;
  }
  if (!found || found.parsings.some(({ parameters }) => !parameters)) return undefined;
  const positional = found.parsings.filter(({ readsPositions }) => readsPositions);
  const forwarded = found.parsings
    .filter(({ readsPositions }) => !readsPositions)
    .flatMap(({ parameters = [] }) => parameters);
  const ignores = (index: number): boolean =>
    !body?.tokens.some(({ text }) => text === type?.parameters[index]?.name);
  // One that never looks at its arguments is called with none, unless Python or its docstring says more.
  const isGivenSome =
    (isDunder(own) && !/^__(?:init|new|call)__$/.test(own)) ||
    doc.signatures.some((written) => !agrees(written, { parameters: [] }));
  if (positional.length === 0) return ignores(1) && ignores(2) && !isGivenSome ? [[]] : undefined;
  // It also takes the tuple apart by hand, so the formats may cover only some of its calls.
  if (found.otherUses.has("args")) return undefined;
  const lists = positional.map(({ parameters = [], readsKeywords }): StatedParameter[] => {
    const takesMore = flags & METH.KEYWORDS && found.otherUses.has("kwargs") && !readsKeywords;
    return [
      ...parameters,
      ...(readsKeywords ? [] : forwarded),
      ...(takesMore ? [{ name: "kwargs", kind: "kwargs" } as const] : []),
    ];
  });
  return [
    ...new Map(
      lists.map((list) => [spellSignature({ parameters: list } satisfies Stated), list]),
    ).values(),
  ];
}

function clinicOf(
  { program }: Reading,
  { code: value }: CFunction,
  code: Callable | undefined,
): ClinicFunction | undefined {
  const cName = code?.declaration.name ?? value?.external?.name;
  const mayHold = (text: string): boolean => text.includes("[clinic input]");
  const file = [...program.declarationsNamed(`${cName}_impl`), ...(code ? [code] : [])]
    .map(({ declaration }) => declaration.at.file)
    .find(({ text }) => mayHold(text));
  return file && clinicFunctions(file.text).find((each) => each.cName === cName);
}

function clinicParameters(
  { program }: Reading,
  bodies: Bodies,
  clinic: ClinicFunction,
  at: Token,
): StatedParameter[] {
  return clinic.parameters.map(({ subclassOf, ...parameter }) => {
    const cls = subclassOf
      ? valueOfEntities(program, lookUp(program, [{ name: subclassOf }], program.global, at))
      : undefined;
    return cls ? { ...parameter, type: bodies.classOf(cls) } : parameter;
  });
}

function namedFunction(reading: Reading, name: string, at: Token): Callable | undefined {
  const { program } = reading;
  return codeOf(reading, valueOfEntities(program, lookUp(program, [{ name }], program.global, at)));
}
