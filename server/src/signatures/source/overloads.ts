import type { Parameter, Signature } from "../../model/declaration";
import { expressionKey, union } from "../../model/expression";
import { isVariadic } from "../../model/parameters";
import { legalParameters } from "../signature";
import { admits } from "./prose";

/**
 * Joins the signatures that lead a docstring with the function's own. The real one decides names,
 * kinds, defaults and any type that it states; a line may spell out what `*args` and `**kwargs` take.
 */
export function withLeadingLines(
  real: Signature,
  lines: Signature[],
  hasReceiver: boolean,
): Signature[] {
  const receiver = real.parameters.slice(0, hasReceiver ? 1 : 0);
  const own = real.parameters.slice(receiver.length);
  const lists = lines.map(({ parameters }) =>
    hasReceiver && [receiver[0]?.name, "self"].includes(parameters[0]?.name)
      ? parameters.slice(1)
      : parameters,
  );
  const listed = new Set(lines.length > 1 ? lists.flat().map(({ name }) => name) : []);
  const signatures = lines.map((line, index) => ({
    ...real,
    parameters: legalParameters([...receiver, ...joinParameters(own, lists[index] ?? [], listed)]),
    returns: real.returns ?? line.returns,
    typeParameters: real.typeParameters?.length ? real.typeParameters : line.typeParameters,
  }));
  return withoutTwins(signatures);
}

/** `listed` holds the names on all lines, when there are several. */
function joinParameters(own: Parameter[], line: Parameter[], listed: Set<string>): Parameter[] {
  const byName = new Map(
    line.map((each) => [isVariadic(each) ? `*${each.kind}` : each.name, each]),
  );
  const named = new Set(own.filter((each) => !isVariadic(each)).map(({ name }) => name));
  const extras = line.filter((each) => !isVariadic(each) && !named.has(each.name));
  const takes = (kind: string) => own.some((each) => each.kind === kind && !each.annotation);
  // A line that omits a required parameter calls it something else, so its names are no extras.
  const isComplete = own.every((each) => isVariadic(each) || each.default || byName.has(each.name));
  const spellsOut =
    isComplete &&
    (extras.length > 0 || listed.size > 0) &&
    own.every((each) => !isVariadic(each) || !each.annotation) &&
    extras.every(
      ({ kind }) =>
        takes(kind === "positional-only" ? "args" : "kwargs") ||
        (kind === "ordinary" && takes("args")),
    );

  let hasGap = false;
  const joined = own.flatMap((parameter): Parameter[] => {
    const twin = byName.get(isVariadic(parameter) ? `*${parameter.kind}` : parameter.name);
    const isOverloaded = parameter.default && listed.has(parameter.name);
    const isRequiredHere = isOverloaded && twin && !twin.default;
    const fits =
      twin?.annotation && (isRequiredHere || admits(twin.annotation.type, parameter.default));
    const annotation = parameter.annotation ?? (fits ? twin.annotation : undefined);
    if (isVariadic(parameter)) return twin || !spellsOut ? [{ ...parameter, annotation }] : [];
    if (isOverloaded && !twin && parameter.kind !== "positional-only") {
      hasGap = true;
      return [];
    }
    const kind = hasGap ? "keyword-only" : parameter.kind;
    return [
      { ...parameter, kind, annotation, default: isRequiredHere ? undefined : parameter.default },
    ];
  });
  if (!spellsOut) return joined;
  const added = extras.map((extra): Parameter => {
    if (!takes("kwargs")) return { ...extra, kind: "positional-only" };
    return takes("args") && !hasGap ? extra : { ...extra, kind: "keyword-only" };
  });
  return [...joined, ...added];
}

/** A checker picks the first overload that fits, so those that take the same must become one. */
function withoutTwins(signatures: Signature[]): Signature[] {
  const byParameters = new Map<string, Signature>();
  for (const signature of signatures) {
    const key = signature.parameters
      .map(({ name, kind, annotation, default: value }) => [
        kind === "positional-only" || name,
        annotation && expressionKey(annotation.type),
        value !== undefined,
      ])
      .join(";");
    const twin = byParameters.get(key);
    const [left, right] = [twin?.returns, signature.returns];
    const returns = left && right && { ...left, type: union(left.type, right.type) };
    byParameters.set(key, twin ? { ...twin, returns } : signature);
  }
  return [...byParameters.values()];
}
