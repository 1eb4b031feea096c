/** What `# stubwright: keep[...]` does: the parts that it lists are the user's, and no others. */
import { canonical } from "./canonical";
import { accessorOf, type Definition, definitionsOf } from "./definitions";
import { type Replacement, splice } from "./edits";
import { listedIn, MARKER } from "./markers";
import { lastComment, type Revision, revise, USUAL_WIDTH } from "./rewriting";
import { admitsNone } from "./three-way/defaults";

/** The parts that a definition's markers list. */
export const partsKept = ({ comments }: Definition): string[] => [
  ...new Set(comments.flatMap(({ text }) => listedIn(text) ?? [])),
];

/** The names that a marker on it may list. */
export function partsOf({ kind, parameters }: Definition): string[] {
  const own = { function: "return", variable: "type", class: "bases" }[kind];
  return [...new Set([...parameters.map(({ name }) => name), own, "doc", "comment"])];
}

/** Whether an entry has markers, and each lists parts of it. Any other marker keeps all of it. */
export function keepsParts(text: string): boolean {
  if (!/keep\[/i.test(text)) return false;
  const marks = definitionsOf(text).flatMap((definition) =>
    definition.comments
      .filter((comment) => MARKER.test(comment.text))
      .map((comment) =>
        listedIn(comment.text)?.every((part) => partsOf(definition).includes(part)),
      ),
  );
  return (
    marks.length > 0 && marks.length === text.split(MARKER).length >> 1 && marks.every(Boolean)
  );
}

/**
 * The text of `theirs`, with the markers of `mine` and the parts that they list. Nothing when one
 * of those has no place there.
 */
export function withKeptParts(
  mine: string,
  theirs: string,
  width = USUAL_WIDTH,
): string | undefined {
  const [own, others] = [definitionsOf(mine), definitionsOf(theirs)];
  const edits: Replacement[] = [];
  const taken = new Set<Definition>();
  for (const definition of own) {
    const parts = partsKept(definition);
    if (parts.length === 0) continue;
    const twin = twinOf(definition, own, others);
    if (!twin || taken.has(twin) || parts.some((part) => !partsOf(twin).includes(part)))
      return undefined;
    taken.add(twin);
    edits.push({ start: twin.start, end: twin.codeStart, newText: leadOf(definition, twin) });
    edits.push(...revise(twin, withPartsOf(twin, definition, parts), width));
  }
  return splice(theirs, edits);
}

/** An entry with no trace of its markers. The listed parts are as in `other`, or else gone. */
export function withoutKeptParts(text: string, other = ""): string {
  const [own, others] = [definitionsOf(text), definitionsOf(other)];
  const edits = own.flatMap((definition) => {
    const revision = withPartsOf(
      definition,
      twinOf(definition, own, others),
      partsKept(definition),
      true,
    );
    return revise(definition, revision, Number.POSITIVE_INFINITY).concat(leadRemoval(definition));
  });
  return withoutMarkers(splice(text, edits));
}

/** Whether `mine` says what `theirs` does, but for its markers and the parts that they list. */
export function differsOnlyInKeptParts(mine: string, theirs: string): boolean {
  const merged = withKeptParts(mine, theirs);
  return merged !== undefined && plainForm(merged) === plainForm(mine);
}

/** The parts in which one definition differs from another of its kind. */
export function partsThatDiffer(mine: Definition, theirs: Definition): string[] {
  const differ = (left = "", right = ""): boolean => canonical(left) !== canonical(right);
  const [own, other] = [partTexts(mine), partTexts(theirs)];
  const parameters = mine.parameters.filter(({ name, annotation }) =>
    differ(annotation, theirs.parameters.find((each) => each.name === name)?.annotation),
  );
  const rest = [...own.keys()].filter((part) => differ(own.get(part), other.get(part)));
  return [...parameters.map(({ name }) => name), ...rest];
}

/** The same accessor of a property, or the same overload. */
export function twinOf(
  definition: Definition,
  own: readonly Definition[],
  others: readonly Definition[],
): Definition | undefined {
  const isAlike = (each: Definition): boolean =>
    each.kind === definition.kind && accessorOf(each) === accessorOf(definition);
  const [mine, theirs] = [own.filter(isAlike), others.filter(isAlike)];
  if (mine.length === 1 && theirs.length === 1) return theirs[0];
  const parts = partsKept(definition);
  const shape = (each: Definition): string =>
    each.parameters
      .map(({ name, annotation }) =>
        parts.includes(name) ? name : name + canonical(annotation ?? ""),
      )
      .join();
  const same = mine.length > 1 ? theirs.filter((each) => shape(each) === shape(definition)) : [];
  if (same.length === 1) return same[0];
  return mine.length === theirs.length ? theirs[mine.indexOf(definition)] : undefined;
}

/** The code of the listed parts, whose names must stay in reach. */
export function keptCode(text: string): string {
  const pieces = definitionsOf(text).flatMap((definition) => {
    const {
      parameters = [],
      annotation,
      bases,
    } = withPartsOf(definition, definition, partsKept(definition));
    const kept = parameters.filter(({ name }) => partsKept(definition).includes(name));
    return [...kept.map((each) => each.annotation), annotation, bases];
  });
  return pieces.map((piece) => (piece ? `(${piece})\n` : "")).join("");
}

function partTexts(definition: Definition): Map<string, string | undefined> {
  const { kind, annotation, list, doc } = definition;
  const texts = new Map([["comment", commentOf(definition)]]);
  if (kind === "class") return new Map([["bases", `C${list.text}`], ...texts]);
  return new Map([
    [kind === "function" ? "return" : "type", annotation?.text],
    ["doc", doc?.text],
    ...texts,
  ]);
}

/** What gives `target` some parts of `donor`. With `isExact`, no default gives way to a type. */
function withPartsOf(
  target: Definition,
  donor: Definition | undefined,
  parts: readonly string[],
  isExact = false,
): Revision {
  const part = (name: string, text = ""): string | undefined =>
    parts.includes(name) ? text : undefined;
  const parameters = target.parameters.map((parameter) => {
    if (!parts.includes(parameter.name)) return parameter;
    const given = donor?.parameters.find(({ name }) => name === parameter.name);
    const { annotation } = given ?? {};
    // The source's value need not be of the user's type.
    const isHidden =
      given?.default === "..." ||
      (parameter.default === "None" && given?.default !== "None" && !admitsNone(annotation));
    const value = parameter.default && isHidden && !isExact ? "..." : parameter.default;
    return { ...parameter, annotation, default: value };
  });
  return {
    parameters,
    annotation: part(target.kind === "function" ? "return" : "type", donor?.annotation?.text),
    bases: target.kind === "class" ? part("bases", donor?.list.text) : undefined,
    doc: part("doc", donor?.doc?.text),
    comment: part("comment", donor && commentOf(donor)),
  };
}

const commentOf = (definition: Definition): string | undefined =>
  lastComment(definition)?.text.replace(MARKER, "").trim();

/** The comments above a definition, for the place of `twin`. A marker further down moves up there. */
function leadOf({ source, start, codeStart, comments }: Definition, twin: Definition): string {
  const moved = comments
    .filter((comment) => comment.start >= codeStart)
    .flatMap(({ text }) => MARKER.exec(text)?.[0].trimEnd() ?? []);
  return [...source.slice(start, codeStart).split("\n"), ...moved]
    .filter((line) => line.trim())
    .map((line) => `${twin.header.indent}${line.trim()}\n`)
    .join("");
}

function leadRemoval(definition: Definition): Replacement[] {
  const { start, codeStart } = definition;
  const isMarked = partsKept(definition).length > 0;
  return isMarked && start < codeStart ? [{ start, end: codeStart, newText: "" }] : [];
}

function withoutMarkers(text: string): string {
  const edits = definitionsOf(text).flatMap(({ comments }) =>
    comments.map((comment) => ({ ...comment, newText: comment.text.replace(MARKER, "") })),
  );
  return splice(text, edits);
}

export const plainForm = (text: string): string => canonical(withoutMarkers(text));

/** Equal for two versions of an entry that keep the same. */
export function keptForm(text: string): string {
  const kept = definitionsOf(text).flatMap((definition) => {
    const texts = partTexts(definition);
    return partsKept(definition).map((part) => `${definition.name} ${part} ${texts.get(part)}`);
  });
  return kept.join() + canonical(keptCode(text));
}
