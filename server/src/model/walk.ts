import { append } from "./collections";
import type {
  Annotation,
  ClassDeclaration,
  Declaration,
  Module,
  NamedDeclaration,
  Signature,
  TypeParameter,
} from "./declaration";
import { type Expression, headId } from "./expression";

/** The declarations of one scope, with those inside its branches. */
export function members(body: readonly Declaration[]): NamedDeclaration[] {
  const found: NamedDeclaration[] = [];
  for (const declaration of body) {
    if (declaration.kind !== "branch") found.push(declaration);
    else for (const arm of declaration.arms) found.push(...members(arm.body));
  }
  return found;
}

const indexes = new WeakMap<readonly Declaration[], Map<string, NamedDeclaration[]>>();

/** One scope's declarations by name; a name has several when branches each declare it. */
export function memberIndex(body: readonly Declaration[]): ReadonlyMap<string, NamedDeclaration[]> {
  let index = indexes.get(body);
  if (index) return index;
  index = new Map();
  for (const member of members(body)) append(index, member.name, member);
  indexes.set(body, index);
  return index;
}

const unconditional = new WeakMap<Module, Set<Declaration>>();

/** Whether a top-level declaration stands outside every branch. */
export function isUnconditional(declaration: Declaration, module: Module): boolean {
  const body = unconditional.get(module) ?? new Set(module.body);
  unconditional.set(module, body);
  return body.has(declaration);
}

/** The declarations at a dotted path such as `Outer.Inner.method`. */
export function findMembers(body: readonly Declaration[], path: string): NamedDeclaration[] {
  if (!path.includes(".")) return memberIndex(body).get(path) ?? [];
  const [first = "", ...rest] = path.split(".");
  let found = memberIndex(body).get(first) ?? [];
  for (const part of rest) {
    found = found.flatMap((owner) =>
      owner.kind === "class" ? (memberIndex(owner.body).get(part) ?? []) : [],
    );
  }
  return found;
}

/** Every declaration at any depth, with its dotted path. */
export function* descendants(
  body: readonly Declaration[],
  prefix = "",
): Generator<[path: string, declaration: NamedDeclaration]> {
  for (const member of members(body)) {
    yield [prefix + member.name, member];
    if (member.kind === "class") yield* descendants(member.body, `${prefix}${member.name}.`);
  }
}

/** Replaces each declaration of one scope, inside its branches too. A branch left empty goes. */
export function mapMembers(
  body: readonly Declaration[],
  change: (member: NamedDeclaration) => Declaration | Declaration[] | undefined,
): Declaration[] {
  const result: Declaration[] = [];
  for (const declaration of body) {
    if (declaration.kind === "branch") {
      const arms = declaration.arms.map((arm) => ({ ...arm, body: mapMembers(arm.body, change) }));
      while (arms.at(-1)?.body.length === 0) arms.pop();
      if (arms.length > 0) result.push({ kind: "branch", arms });
      continue;
    }
    const changed = change(declaration);
    if (Array.isArray(changed)) result.push(...changed);
    else if (changed) result.push(changed);
  }
  return result;
}

/** Like `mapMembers` at every depth, innermost first. `path` is the declaration's dotted path. */
export function mapDescendants(
  body: readonly Declaration[],
  change: (member: NamedDeclaration, path: string) => Declaration | Declaration[] | undefined,
  prefix = "",
): Declaration[] {
  return mapMembers(body, (member) => {
    const path = prefix + member.name;
    if (member.kind !== "class") return change(member, path);
    return change({ ...member, body: mapDescendants(member.body, change, `${path}.`) }, path);
  });
}

export function signaturesOf(declaration: Declaration): Signature[] {
  if (declaration.kind === "function") return declaration.signatures;
  if (declaration.kind !== "property") return [];
  const { getter, setter, deleter } = declaration;
  if (!setter && !deleter) return [getter];
  return [getter, setter, deleter].filter((signature) => signature !== undefined);
}

export function mapSignatures<T extends NamedDeclaration>(
  declaration: T,
  change: (signature: Signature) => Signature,
): T {
  if (declaration.kind === "function") {
    return { ...declaration, signatures: declaration.signatures.map((each) => change(each)) };
  }
  if (declaration.kind !== "property") return declaration;
  const { getter, setter, deleter } = declaration;
  return {
    ...declaration,
    getter: change(getter),
    setter: setter && change(setter),
    deleter: deleter && change(deleter),
  };
}

export function docOf(declaration: NamedDeclaration): string | undefined {
  if ("doc" in declaration) return declaration.doc;
  return signaturesOf(declaration).find((signature) => signature.doc)?.doc;
}

export function hasDecorator(owner: { decorators: Expression[] }, id: string): boolean {
  for (const decorator of owner.decorators) if (headId(decorator) === id) return true;
  return false;
}

/** The `metaclass=` of the class's own header. */
export function statedMetaclass({ keywords }: ClassDeclaration): Expression | undefined {
  return keywords.find(({ keyword }) => keyword === "metaclass")?.value;
}

/** What an expression is there for. */
export type Role = "type" | "value" | "base" | "decorator";

/** Visits each expression that a declaration holds itself; a class's members are not entered. */
export function forEachExpression(declaration: NamedDeclaration, visit: Visit): void {
  switch (declaration.kind) {
    case "function":
    case "property":
      for (const signature of signaturesOf(declaration)) visitSignature(signature, visit);
      return;
    case "variable":
      if (declaration.annotation) visit(declaration.annotation.type, "type");
      if (declaration.value) visit(declaration.value, "value");
      return;
    case "class":
      for (const decorator of declaration.decorators) visit(decorator, "decorator");
      visitTypeParameters(declaration.typeParameters, visit);
      for (const base of declaration.bases) visit(base, "base");
      for (const keyword of declaration.keywords) visit(keyword.value, "value");
      return;
    case "alias":
      visitTypeParameters(declaration.typeParameters, visit);
      visit(declaration.target, "type");
  }
}

type Visit = (expression: Expression, role: Role) => void;

function visitSignature(signature: Signature, visit: Visit): void {
  for (const decorator of signature.decorators) visit(decorator, "decorator");
  visitTypeParameters(signature.typeParameters, visit);
  for (const parameter of signature.parameters) {
    if (parameter.annotation) visit(parameter.annotation.type, "type");
    if (parameter.default) visit(parameter.default, "value");
  }
  if (signature.returns) visit(signature.returns.type, "type");
}

function visitTypeParameters(parameters: TypeParameter[] | undefined, visit: Visit): void {
  if (!parameters) return;
  for (const parameter of parameters) {
    if (parameter.bound) visit(parameter.bound, "type");
    if (parameter.default) visit(parameter.default, "type");
  }
}

/** Replaces each expression that `forEachExpression` visits. */
export function mapExpressions(
  declaration: NamedDeclaration,
  change: (expression: Expression, role: Role) => Expression,
): NamedDeclaration {
  const mapAnnotation = (old: Annotation | undefined): Annotation | undefined =>
    old && { type: change(old.type, "type"), origin: old.origin, reason: old.reason };
  const mapTypeParameters = (parameters?: TypeParameter[]): TypeParameter[] | undefined =>
    parameters?.map((parameter) => ({
      ...parameter,
      bound: parameter.bound && change(parameter.bound, "type"),
      default: parameter.default && change(parameter.default, "type"),
    }));
  switch (declaration.kind) {
    case "class":
      return {
        ...declaration,
        decorators: declaration.decorators.map((decorator) => change(decorator, "decorator")),
        typeParameters: mapTypeParameters(declaration.typeParameters),
        bases: declaration.bases.map((base) => change(base, "base")),
        keywords: declaration.keywords.map((old) => ({
          ...old,
          value: change(old.value, "value"),
        })),
      };
    case "variable":
      return {
        ...declaration,
        annotation: mapAnnotation(declaration.annotation),
        value: declaration.value && change(declaration.value, "value"),
      };
    case "alias":
      return {
        ...declaration,
        typeParameters: mapTypeParameters(declaration.typeParameters),
        target: change(declaration.target, "type"),
      };
    default:
      return mapSignatures(declaration, (signature) => ({
        ...signature,
        decorators: signature.decorators.map((decorator) => change(decorator, "decorator")),
        typeParameters: mapTypeParameters(signature.typeParameters),
        parameters: signature.parameters.map((parameter) => ({
          ...parameter,
          annotation: mapAnnotation(parameter.annotation),
          default: parameter.default && change(parameter.default, "value"),
        })),
        returns: mapAnnotation(signature.returns),
      }));
  }
}
