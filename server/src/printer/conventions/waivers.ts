import type {
  ClassDeclaration,
  Module,
  NamedDeclaration,
  Signature,
  VariableDeclaration,
} from "../../model/declaration";
import { type Expression, forEachName, headId, isConstant } from "../../model/expression";
import { firstPart } from "../../model/names";
import { isInPlace } from "../../model/special-methods";
import { descendants, forEachExpression, hasDecorator, mapDescendants } from "../../model/walk";
import { saysWhatObjectSays } from "./classes";
import { isSimple } from "./values";

/** The comment that turns lint rules off for one line. flake8-pyi numbers its rules as ruff does. */
export function noqa(rules: readonly string[]): string | undefined {
  const codes = rules.flatMap((rule) =>
    rule.startsWith("PYI") ? [`Y${rule.slice(3)}`, rule] : rule,
  );
  return codes.length > 0 ? `# noqa: ${[...new Set(codes)].join(", ")}` : undefined;
}

/** Marks what breaks a lint rule and must stay, since other code may use it as it is. */
export function withWaivers(module: Module): Module {
  const used = new Set<string>();
  for (const [, declaration] of descendants(module.body)) {
    if (declaration.kind === "exports") for (const item of declaration.items) used.add(`${item}`);
    forEachExpression(declaration, (expression) =>
      forEachName(expression, (name) => {
        if (name.module === module.name) used.add(firstPart(name.name));
      }),
    );
  }
  const body = mapDescendants(module.body, (member, path) => {
    const isUnused = path.startsWith("_") && !path.includes(".") && !used.has(path);
    if (
      member.kind === "exports" ||
      member.kind === "verbatim" ||
      member.kind === "function" ||
      member.kind === "property"
    )
      return member;
    const ignore = joinComments(member.ignore, noqa(rulesBrokenBy(member, isUnused)));
    return ignore === member.ignore ? member : { ...member, ignore };
  });
  return { ...module, body };
}

const joinComments = (first?: string, second?: string): string | undefined =>
  first && second ? `${first}  ${second}` : (first ?? second);

function rulesBrokenBy(member: NamedDeclaration, isUnused: boolean): string[] {
  if (member.kind === "variable") return rulesOfVariable(member, isUnused);
  if (member.kind === "class") return isUnused ? rulesOfUnusedClass(member) : [];
  if (member.kind === "import") {
    const isOutdated =
      member.module === "typing" && /^(List|Dict|Set|Tuple|Type)$/.test(member.name);
    return isOutdated ? ["UP035", "Y022"] : [];
  }
  if (member.kind !== "alias" || member.form === "implicit") return [];
  return [
    ...(/^_?[a-z]/.test(member.name) ? ["PYI042"] : []),
    ...(/^_.*[a-z]T\d?$/.test(member.name) ? ["PYI043"] : []),
    ...(isUnused ? ["PYI047"] : []),
  ];
}

function rulesOfUnusedClass({ bases }: ClassDeclaration): string[] {
  const ids = bases.map(headId);
  if (ids.includes("typing.Protocol")) return ["PYI046"];
  return ids.includes("typing.TypedDict") ? ["PYI049"] : [];
}

function rulesOfVariable(variable: VariableDeclaration, isUnused: boolean): string[] {
  const { name, value, annotation } = variable;
  if (!value || /^__(slots|match_args)__$/.test(name)) return [];
  if (annotation) {
    const isFinalCall = headId(annotation.type) === "typing.Final" && value.kind === "call";
    return isSimple(value) || isFinalCall
      ? []
      : ["PYI015", ...(hasTextArgument(value) ? ["Y020"] : [])];
  }
  if (value.kind !== "call" || !/^typing\.(TypeVar|TypeVarTuple|ParamSpec)$/.test(headId(value)))
    return [];
  const variance = value.args.find(
    ({ keyword, value }) => keyword?.match(/^co(ntra)?variant$/) && isConstant(value, "True"),
  );
  const suffix = variance?.keyword?.replace("variant", "") ?? "";
  return [
    ...(name.startsWith("_") ? [] : ["PYI001"]),
    ...(isUnused ? ["PYI018"] : []),
    ...((/_(co|contra)$/.exec(name)?.[1] ?? "") === suffix ? [] : ["PLC0105"]),
  ];
}

/** The rules that one line of a decorator breaks. */
export function rulesOfDecorator(
  decorator: Expression,
  line: string,
  isOnMethod: boolean,
): string[] {
  const id = headId(decorator);
  if (/^functools\.(lru_)?cache$/.test(id)) return isOnMethod ? ["B019"] : [];
  const texts = id.endsWith(".deprecated") ? [] : (line.match(/"(\\.|[^"\\])*"/g) ?? []);
  return [
    ...(texts.length > 0 && hasTextArgument(decorator) ? ["Y020"] : []),
    ...(texts.some((text) => text.length > LONGEST_TEXT + 2) ? ["PYI053"] : []),
  ];
}

const LONGEST_TEXT = 50;

/** flake8-pyi takes such an argument for a quoted annotation. */
const hasTextArgument = (value: Expression): boolean =>
  value.kind === "call" && value.args.some((each) => !each.keyword && each.value.kind === "string");

/** The rules that one line of a function's header breaks. */
export function rulesOfHeader(line: string, name: string, signature: Signature): string[] {
  const receiver = signature.parameters[0]?.name ?? "";
  const isMisleading =
    /^(self|cls)$/.test(receiver) &&
    (name === "__new__" ? receiver === "self" : hasDecorator(signature, "builtins.staticmethod")) &&
    new RegExp(`(^ +|\\()${receiver}\\b`).test(line);
  const isOddInPlace =
    isInPlace(name) && line.includes("def ") && headId(signature.returns?.type) !== "typing.Self";
  const isWithheld = WITHHELD.test(line) || (name !== "__getattr__" && /-> Incomplete:/.test(line));
  return [
    ...(isMisleading ? ["PLW0211"] : []),
    ...(line.includes("def ") && saysWhatObjectSays(name, signature) ? ["PYI029"] : []),
    ...(isOddInPlace ? ["Y034"] : []),
    ...(isWithheld ? ["Y065"] : []),
    ...(line.includes(": Incomplete | None = None") ? ["Y067"] : []),
  ];
}

/** It is written where a type checker would otherwise guess, as it does from a default. */
const WITHHELD = /\w: Incomplete(?: =|[,)]|$)/;
