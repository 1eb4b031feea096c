import { append } from "../../model/collections";
import type { FunctionDeclaration, Module, Signature } from "../../model/declaration";
import { named } from "../../model/expression";
import { Failure, type Finding, pointRange } from "../../model/finding";
import { firstPart, joinDotted, lastPart, parentOf } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { descendants, findMembers, mapDescendants } from "../../model/walk";
import type { Resolver } from "../../signatures/meaning";
import { parseSignature } from "../../signatures/parse";
import { signatureOf } from "../../signatures/signature";
import { wellKnownName } from "../../signatures/well-known";
import { isOpaqueFunction, joinFunction } from "../descriptions/join";
import type { Documented } from "./directives";

/** Documented signatures by the last part of their name. */
export type DocIndex = ReadonlyMap<string, readonly Documented[]>;

export function indexDocumented(all: readonly Documented[]): DocIndex {
  const index = new Map<string, Documented[]>();
  for (const each of all) append(index, lastPart(each.path), each);
  return index;
}

/** Whether the documentation could add anything, so that it need not be read otherwise. */
export function lacksSignatures(module: Module): boolean {
  return [...descendants(module.body)].some(
    ([path, each]) => each.kind === "function" && isOpaqueFunction(each, path.includes(".")),
  );
}

/** Gives documented signatures to the functions that show only `(*args, **kwargs)`. */
export function applyDocumented(
  module: Module,
  index: DocIndex,
): { module: Module; findings: Finding[] } {
  const findings: Finding[] = [];
  const resolver = resolverFor(module);
  const describe = (known: FunctionDeclaration, path: string): FunctionDeclaration => {
    const isMember = path.includes(".");
    if (!isOpaqueFunction(known, isMember)) return known;
    const isConstructor = isMember && (known.name === "__init__" || known.name === "__new__");
    let entries = entriesFor(module.name, path, index);
    if (isConstructor && entries.length === 0)
      entries = entriesFor(module.name, parentOf(path), index);
    const described: Signature[] = [];
    for (const entry of entries) {
      const signature = signatureIn(entry, resolver, isMember);
      // One overload less would refuse calls that work, so the function keeps what it had.
      if (!signature) {
        findings.push(unreadable(entry));
        return known;
      }
      described.push(isConstructor ? { ...signature, returns: undefined } : signature);
    }
    return joinFunction(known, described, { isMember, describesPython: true });
  };
  const body = mapDescendants(module.body, (each, path) =>
    each.kind === "function" ? describe(each, path) : each,
  );
  return { module: { ...module, body }, findings };
}

/**
 * Manuals name the public module and not the private one behind it: `pkg` for `pkg._core`, `zlib`
 * for `_zlib`. The best kind of match wins, and one that fits two documented names is none.
 */
function entriesFor(moduleName: string, path: string, index: DocIndex): Documented[] {
  const fullNameOf = (entry: Documented): string => joinDotted(entry.module, entry.path);
  const homeOf = (entry: Documented): string => fullNameOf(entry).slice(0, -path.length - 1);
  const publicName = (name: string): string => name.replace(/(?<![^.])_+/g, "");
  const candidates = (index.get(lastPart(path)) ?? []).filter((entry) =>
    `.${fullNameOf(entry)}`.endsWith(`.${path}`),
  );
  const fits: ((home: string) => boolean)[] = [
    (home) => home === moduleName,
    (home) => publicName(home) === publicName(moduleName),
    (home) => /(?<![^.])_/.test(moduleName) && `${publicName(moduleName)}.`.startsWith(`${home}.`),
    (home) => home === "",
  ];
  for (const fit of fits) {
    const entries = candidates.filter((entry) => fit(homeOf(entry)));
    if (entries.length === 0) continue;
    if (new Set(entries.map(homeOf)).size > 1) return [];
    return [...new Map(entries.map((entry) => [entry.signature, entry])).values()];
  }
  return [];
}

/** Nothing for prose in place of parameters, which Sphinx allows. A malformed one is a `Failure`. */
function signatureIn(
  entry: Documented,
  resolver: Resolver,
  isMember: boolean,
): Signature | undefined {
  const written = parseSignature(`f${entry.signature}`);
  if (!written) return undefined;
  const problems = written.problems.filter(({ start }) => start < written.parameterSpan.end);
  if (problems.some(({ kind }) => kind === "unclosed" || kind === "unopened")) {
    const message = `the brackets in this signature of \`${entry.path}\` do not match. Correct them.`;
    throw new Failure("bad-description", message, entry.file, pointRange(entry.line));
  }
  if (problems.length > 0) return undefined;
  const signature = signatureOf(written, resolver, "description");
  const first = signature.parameters[0]?.name;
  const hasReceiver = isMember && (first === "self" || first === "cls");
  return { ...signature, parameters: signature.parameters.slice(hasReceiver ? 1 : 0) };
}

/** A name counts if the module declares it or every checker knows it. */
function resolverFor(module: Module): Resolver {
  const isOwn = (path: string): boolean =>
    findMembers(module.body, path).some(({ kind }) => kind === "class" || kind === "alias");
  return {
    name(dotted) {
      const [home, last] = [parentOf(dotted), lastPart(dotted)];
      if (isOwn(dotted)) return named(module.name, dotted);
      const isOwnHome = home && firstPart(home) === firstPart(module.name).replace(/^_+/, "");
      if ((isOwnHome || home === module.name) && isOwn(last)) return named(module.name, last);
      const isStandard = isStandardModule(firstPart(home)) && !/[A-Z]/.test(home);
      return wellKnownName(dotted) ?? (isStandard ? named(home, last) : undefined);
    },
  };
}

function unreadable({ path, file, line }: Documented): Finding {
  const message = `this signature of \`${path}\` cannot be read, so it was not used. Write it as Python would.`;
  return { rule: "bad-description", severity: "warning", message, file, range: pointRange(line) };
}
