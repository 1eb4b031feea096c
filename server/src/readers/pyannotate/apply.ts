import { annotation } from "../../model/build";
import { append } from "../../model/collections";
import type { Annotation, Module, Parameter, Signature } from "../../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headId,
  isConstant,
  optional,
  union,
  unionMembers,
} from "../../model/expression";
import { lastPart } from "../../model/names";
import { isVariadic } from "../../model/parameters";
import {
  descendants,
  hasDecorator,
  mapDescendants,
  mapSignatures,
  signaturesOf,
} from "../../model/walk";
import { returnedBy } from "../../semantic/flow/returned";
import { type Resolver, typeOf } from "../../signatures/meaning";
import type { WrittenSignature } from "../../signatures/written";
import type { TypeRecord } from "./records";
import { classOfDefault, resolverFor, unite } from "./types";

export interface ApplyOptions {
  /** The module was read from the file that was recorded, so line numbers mean something. */
  hasLines: boolean;
  /** Recorded overloads replace those that the module has, and a recorded type replaces `Any`. */
  update?: boolean;
}

/** `records` are those of this module. A type that the module states is never changed by a sample. */
export function applyRecords(
  module: Module,
  records: readonly TypeRecord[],
  options: ApplyOptions,
): Module {
  const changes = recordedSignatures(module, records, options);
  const body = mapDescendants(module.body, (each) => {
    if (each.kind !== "function") return mapSignatures(each, (old) => changes.get(old)?.[0] ?? old);
    return { ...each, signatures: each.signatures.flatMap((old) => changes.get(old) ?? old) };
  });
  return { ...module, body };
}

/** What stands for each signature that the records describe: one, several overloads, or none. */
export function recordedSignatures(
  module: Module,
  records: readonly TypeRecord[],
  options: ApplyOptions,
): Map<Signature, Signature[]> {
  const resolver = resolverFor(module);
  const changes = new Map<Signature, Signature[]>();
  for (const [candidate, matched] of match(candidatesOf(module), records, options.hasLines)) {
    const { signature, siblings } = candidate;
    const overloads = matched.findLast(({ areOverloads }) => areOverloads)?.calls;
    const canReplace = siblings.length === 1 || (options.update && overloads?.length !== 1);
    if (overloads && !candidate.isAccessor && canReplace) {
      const replacements = overloads.map((call, at) => {
        // An overload that is already there keeps its docstring.
        const twin = siblings[at];
        const isTwin = twin?.parameters.length === signature.parameters.length;
        return withTypes(
          isTwin ? candidateOf(candidate.path, twin) : candidate,
          [call],
          resolver,
          "overload",
        );
      });
      for (const sibling of siblings)
        changes.set(sibling, sibling === siblings[0] ? replacements : []);
    } else if (siblings.length === 1) {
      const calls = matched.flatMap((record) => record.calls);
      changes.set(signature, [
        withTypes(candidate, calls, resolver, options.update ? "update" : "fill"),
      ]);
    }
  }
  return changes;
}

/** A function or accessor that a record could be about. */
interface Candidate {
  path: string;
  /** Of overloads, the one with the most parameters. */
  signature: Signature;
  siblings: Signature[];
  /** Those that pyannotate gives types for, in its order. */
  parameters: Parameter[];
  isAccessor: boolean;
}

function candidatesOf(module: Module): Candidate[] {
  return [...descendants(module.body)].flatMap(([path, declaration]) => {
    const isAccessor = declaration.kind === "property";
    const all = signaturesOf(declaration);
    const groups = isAccessor ? all.map((each) => [each]) : all.length > 0 ? [all] : [];
    return groups.map((siblings) => {
      const signature = siblings.reduce((a, b) =>
        b.parameters.length > a.parameters.length ? b : a,
      );
      return { ...candidateOf(path, signature), siblings, isAccessor };
    });
  });
}

function candidateOf(path: string, signature: Signature): Candidate {
  const named = signature.parameters.filter((each) => !isVariadic(each));
  const hasReceiver = path.includes(".") && !hasDecorator(signature, "builtins.staticmethod");
  const parameters = named.slice(hasReceiver ? 1 : 0);
  return { path, signature, siblings: [signature], parameters, isAccessor: false };
}

/** A `def` this many lines from the recorded one is parted from it by more than its decorators. */
const FAR = 6;

/**
 * A bare name may be a function, a property, a class or static method, or a nested function, so
 * lines decide. Where they cannot, a record counts only if nothing else could be meant.
 */
function match(
  candidates: Candidate[],
  records: readonly TypeRecord[],
  hasLines: boolean,
): Map<Candidate, TypeRecord[]> {
  const byName = new Map<string, Candidate[]>();
  for (const candidate of candidates) append(byName, lastPart(candidate.path), candidate);
  const drift = ({ signature }: Candidate, { line }: TypeRecord): number =>
    hasLines && line && signature.place
      ? Math.min(Math.abs(signature.place.range.start.line + 1 - line), FAR)
      : FAR;
  const claims = new Map<Candidate, TypeRecord[]>();
  for (const record of records) {
    const fitting = (byName.get(lastPart(record.name)) ?? []).filter((candidate) =>
      fits(record, candidate),
    );
    const nearest = least(fitting, (candidate) => drift(candidate, record));
    const [candidate, rival] =
      nearest.length > 1 ? nearest.filter((each) => isRecordedAs(each, record.name)) : nearest;
    if (candidate && !rival) append(claims, candidate, record);
  }
  const matched = new Map<Candidate, TypeRecord[]>();
  for (const [candidate, claimants] of claims) {
    const nearest = least(claimants, (record) => drift(candidate, record));
    if (new Set(nearest.map(({ line }) => line)).size === 1) matched.set(candidate, nearest);
  }
  return matched;
}

function least<Item>(items: readonly Item[], measure: (item: Item) => number): Item[] {
  const minimum = items.reduce((low, item) => Math.min(low, measure(item)), FAR);
  return items.filter((item) => measure(item) === minimum);
}

function fits({ name, calls, areOverloads }: TypeRecord, { path, parameters }: Candidate): boolean {
  const fitsCall = (call: WrittenSignature): boolean => {
    const count = call.parameters.filter(({ prefix }) => prefix === "").length;
    return count === parameters.length || (areOverloads && count < parameters.length);
  };
  return `.${path}`.endsWith(`.${name}`) && calls.length > 0 && calls.every(fitsCall);
}

/** pyannotate names the class only of an undecorated method. */
function isRecordedAs({ path, signature, isAccessor }: Candidate, name: string): boolean {
  return path === name || name.includes(".") || isAccessor || signature.decorators.length > 0;
}

type Mode = "fill" | "update" | "overload";

function withTypes(
  candidate: Candidate,
  calls: WrittenSignature[],
  resolver: Resolver,
  mode: Mode,
): Signature {
  const { signature } = candidate;
  const isOpen = (old: Annotation | undefined): boolean =>
    mode === "overload" || old?.origin === "inference" || isGap(old, mode === "update");
  const samplesOf = (parameter: Parameter): (Expression | undefined)[] => {
    const prefix = parameter.kind === "args" ? "*" : parameter.kind === "kwargs" ? "**" : "";
    const at = prefix ? 0 : candidate.parameters.indexOf(parameter);
    return calls.flatMap((call) => {
      const written = call.parameters.filter((each) => each.prefix === prefix)[at];
      return written ? [typeOf(written.type, resolver)] : [];
    });
  };
  const parameters = signature.parameters.map((parameter): Parameter => {
    const seen = isOpen(parameter.annotation) ? unite(samplesOf(parameter)) : undefined;
    // That only `None` was ever passed says nothing of what else may be.
    if (!seen || (mode !== "overload" && isConstant(seen, "None"))) return parameter;
    const missed = uncoveredDefault(parameter, seen);
    if (missed && mode === "overload") {
      return { ...parameter, annotation: annotation(seen, "description"), default: ELLIPSIS };
    }
    const type = missed ? (unite([seen, missed]) ?? union(seen, missed)) : seen;
    return { ...parameter, annotation: annotation(type, "description") };
  });
  const result = isOpen(signature.returns) ? resultOf(signature, calls, resolver, mode) : undefined;
  return {
    ...signature,
    parameters,
    returns: annotation(result, "description") ?? signature.returns,
  };
}

/** Whether a slot has no type but perhaps `None`. With `update`, `Any` is none either. */
export function isGap(old: Annotation | undefined, update: boolean): boolean {
  if (!old) return true;
  const heads = unionMembers(old.type)
    .filter((each) => !isConstant(each, "None"))
    .map(headId);
  const isVague = (head: string): boolean =>
    head === "_typeshed.Incomplete" || (update && head === "typing.Any");
  return heads.length > 0 && heads.every(isVague);
}

/** The type of a literal default that the samples do not allow. */
function uncoveredDefault({ default: value }: Parameter, seen: Expression): Expression | undefined {
  const members = unionMembers(seen);
  if (isConstant(value, "None"))
    return members.some((each) => isConstant(each, "None")) ? undefined : value;
  const needed = classOfDefault(value);
  const allowed = members.map(headId);
  const isCovered =
    allowed.includes(headId(needed)) ||
    (needed?.name === "int" && allowed.includes("builtins.float"));
  return isCovered ? undefined : needed;
}

function resultOf(
  signature: Signature,
  calls: WrittenSignature[],
  resolver: Resolver,
  mode: Mode,
): Expression | undefined {
  const results = calls.map(({ returns }) => typeOf(returns, resolver));
  if (mode === "overload") return unite(results);
  // A call that raised tells nothing, and pyannotate takes each `await` for a `yield`.
  const isNoise = (type: Expression | undefined): boolean =>
    headId(type) === "typing.NoReturn" ||
    (signature.isAsync === true && headId(type) === "collections.abc.Iterator");
  const seen = unite(results.filter((type) => !isNoise(type)));
  const { body } = signature;
  if (!seen || !body || body.isGenerator || body.isPlaceholder) return seen;
  const { values, givesNone, endsInCall } = returnedBy(body);
  if (values.length === 0) return seen;
  if (isConstant(seen, "None")) return undefined;
  return givesNone && !endsInCall ? optional(seen) : seen;
}
