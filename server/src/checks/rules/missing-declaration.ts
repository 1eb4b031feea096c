import type { Declaration, NamedDeclaration } from "../../model/declaration";
import { isDunder, isPrivate, joinDotted } from "../../model/names";
import { findMembers, memberIndex, members } from "../../model/walk";
import { lineEndOf } from "../../stubs/line-ends";
import { lineEnd } from "../../syntax/tokens";
import { mayHave, type Pair, type SharedScope, sharedScopes } from "../reading/pair";
import { type Edit, guess, insert, replace } from "../repair";
import { quoted, type Rule } from "../rule";
import { spellFor, UPDATE_FROM_SOURCE } from "../updating";

export const missingDeclaration: Rule = {
  name: "missing-declaration",
  explanation: `The source has a public declaration that its hand-written stub lacks, so checkers refuse
    code that uses it. \`__all__\` decides what is public where there is one. A variable that is neither
    annotated nor in capitals gets a warning. "Update from source" adds that one declaration as
    \`generate\` would write it. It is a guess, since the gap may be meant.`,
  example: {
    file: "example.pyi",
    source:
      "def area(side: float) -> float:\n    return side**2\ndef volume(side: float) -> float:\n    return side**3",
    before: "def area(side: float) -> float: ...",
    after: "def area(side: float) -> float: ...\ndef volume(side: float) -> float: ...",
  },
  *inPair(pair) {
    for (const shared of sharedScopes(pair)) {
      const { path, scope, classes, inSource } = shared;
      if (scope.bindings.has("*") || scope.bindings.has("__getattr__")) continue;
      if (path.split(".").some(isPrivate) || pair.kept.has(path)) continue;
      let generated: Map<string, Declaration[]> | undefined;
      const exported = classes ? undefined : exportedNames(inSource);
      for (const [name, [declaration]] of memberIndex(inSource)) {
        const isPublic = exported ? exported.has(name) : !isPrivate(name);
        if (
          !declaration ||
          !isPublic ||
          scope.bindings.has(name) ||
          !isExpected(declaration, shared)
        )
          continue;
        if (classes && mayHave(pair.stubModule, classes.inStub, name)) continue;
        generated ??= withConditions(generatedBody(pair, path));
        const placed = generated.get(name) ?? [declaration];
        const isLoose =
          declaration.kind === "variable" && !declaration.annotation && name !== name.toUpperCase();
        yield {
          at: scope.owner?.name ?? { start: 0, end: lineEnd(pair.stub.text, 0) },
          message: `${quoted(joinDotted(path, name))} is in ${pair.sourceName} but not in this stub. Add it.`,
          repairs: [
            guess(`${UPDATE_FROM_SOURCE}: add ${quoted(name)}`, ...addition(pair, shared, placed)),
          ],
          isWarning: isLoose && !exported,
        };
      }
    }
  },
};

function generatedBody(pair: Pair, path: string): readonly Declaration[] {
  const { body } = pair.generate();
  const [owner] = path ? findMembers(body, path) : [];
  return owner?.kind === "class" ? owner.body : path ? [] : body;
}

/** The declarations of each name, inside the version and platform branches that hold them. */
function withConditions(body: readonly Declaration[]): Map<string, Declaration[]> {
  const found = new Map<string, Declaration[]>();
  const add = (name: string, declaration: Declaration): void => {
    if (!found.get(name)?.push(declaration)) found.set(name, [declaration]);
  };
  for (const declaration of body) {
    if (declaration.kind !== "branch") {
      add(declaration.name, declaration);
      continue;
    }
    const inner = declaration.arms.map((arm) => withConditions(arm.body));
    for (const name of new Set(inner.flatMap((each) => [...each.keys()]))) {
      const arms = declaration.arms
        .slice(0, inner.findLastIndex((each) => each.has(name)) + 1)
        .map(({ condition }, at) => ({ condition, body: inner[at]?.get(name) ?? [] }));
      add(name, { kind: "branch", arms });
    }
  }
  return found;
}

/** Nothing unless the source lists them in full. */
function exportedNames(body: readonly Declaration[]): Set<string> | undefined {
  const statements = members(body).filter((each) => each.kind === "exports");
  if (statements.length === 0) return undefined;
  const names = new Set<string>();
  for (const { operation, items } of statements) {
    for (const item of items)
      if (typeof item === "string") names[operation === "remove" ? "delete" : "add"](item);
  }
  return names;
}

/** Stubs leave these out, since `object` has them or only the interpreter uses them. */
const IMPLIED =
  /^__(?:repr|str|format|eq|ne|hash|del|dir|sizeof|reduce(?:_ex)?|[gs]etstate|getnewargs(?:_ex)?|(?:set|del)attr|getattr(?:ibute)?|post_init|init_subclass|subclasshook|class_getitem|new|(?:deep)?copy|nonzero|unicode)__$/;

function isExpected(declaration: NamedDeclaration, { classes }: SharedScope): boolean {
  const { kind, name } = declaration;
  if (kind === "import" || kind === "exports") return false;
  if (kind === "variable") return !isDunder(name) && declaration.value?.kind !== "call";
  if (kind !== "function" || !isDunder(name)) return true;
  if (name !== "__init__") return !!classes && !IMPLIED.test(name) && !name.startsWith("___");
  const isConstructed =
    classes &&
    (classes.inStub.decorators.length > 0 || memberIndex(classes.inStub.body).has("__new__"));
  return !isConstructed && declaration.signatures.some(({ parameters }) => parameters.length > 1);
}

function addition(pair: Pair, shared: SharedScope, declarations: Declaration[]): Edit[] {
  const { text, blocks } = pair.stub;
  const eol = lineEndOf(text);
  const { owner } = shared.scope;
  const block = owner?.body ?? blocks[0] ?? [];
  const indent = block[0]?.line.indent ?? (owner ? `${owner.line.indent}    ` : "");
  const { text: code, needs } = spellFor(pair, shared, declarations, indent);
  const last = block.at(-1);
  if (owner && !last) {
    const colon = owner.line.tokens.findIndex((token) => token.text === ":" && token.depth === 0);
    const [mark, first] = owner.line.tokens.slice(colon);
    const inline = text.slice(first?.start, owner.end);
    const kept = /^(?:\.\.\.|pass)$/.test(inline) ? "" : eol + indent + inline;
    const end = lineEnd(text, owner.end);
    const comment = text.slice(owner.end, end);
    const span = { start: mark?.end ?? owner.end, end };
    return [...needs, replace(span, comment + kept + eol + indent + code)];
  }
  if (!last)
    return [...needs, insert(text.length, (/[^\r\n]$/.test(text) ? eol : "") + code + eol)];
  if (owner && /^(?:\.\.\.|pass)$/.test(text.slice(last.start, last.end)))
    return [...needs, replace(last, code)];
  return [...needs, insert(lineEnd(text, last.end), eol + indent + code)];
}
