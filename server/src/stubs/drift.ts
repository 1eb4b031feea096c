/** Warnings for what a stub keeps: a declaration that its source has left behind, or a bad marker. */
import { closest } from "../model/closest";
import type { Finding, Fix } from "../model/finding";
import { Lines } from "../model/lines";
import { isPrivate, joinDotted } from "../model/names";
import { lineEnd } from "../syntax/tokens";
import { type Definition, definitionsOf } from "./definitions";
import type { Replacement } from "./edits";
import { partsKept, partsOf, twinOf, withKeptParts } from "./kept-parts";
import { withLineEnds } from "./line-ends";
import { listedIn, MARKER, markerFor, STUB_ONLY, withListed } from "./markers";
import { declaredIn, isForTypingOnly } from "./needs";
import { type Entry, scopeEntries } from "./outline";
import { type MergeContext, USUAL_STYLE } from "./three-way/context";
import { mergeDeclaration } from "./three-way/declaration";

export interface DriftSite {
  /** The text that the old outline was read from. */
  body: string;
  file: string;
  lineEnd: string;
  width: number;
}

interface Drift {
  rule: "kept-drift" | "bad-marker";
  message: string;
  fixes: [title: string, edits: Replacement[]][];
}

export function driftWarnings(
  old: readonly Entry[],
  fresh: readonly Entry[],
  site: DriftSite,
): Finding[] {
  const lines = new Lines(site.body);
  const findings: Finding[] = [];
  const report = (entry: Entry, { rule, message, fixes }: Drift): void => {
    const start = entry.offset + entry.indent.length;
    const fixOf = ([title, edits]: Drift["fixes"][number]): Fix => ({
      title,
      isSafe: false,
      edits: edits.map((edit) => ({
        range: lines.range({ start: entry.start + edit.start, end: entry.start + edit.end }),
        newText: withLineEnds(edit.newText, site.lineEnd),
      })),
    });
    const range = lines.range({ start, end: lineEnd(site.body, start) });
    const usable = fixes.filter(([, edits]) => edits.length > 0).map(fixOf);
    findings.push({ rule, severity: "warning", message, file: site.file, range, fixes: usable });
  };
  const visit = (
    block: readonly Entry[],
    source: readonly Entry[],
    owner: string,
    isInKept: boolean,
  ): void => {
    const offered = declaredIn(source);
    const isOpen = [...offered.keys()].some((name) => name.endsWith(".*"));
    for (const entry of block) {
      const isKept = isInKept || entry.isKept;
      if (entry.kind === "branch" || entry.kind === "arm") {
        if (!listedIn(entry.children?.[0]?.text ?? "")?.includes(STUB_ONLY))
          visit(entry.children ?? [], source, owner, isKept);
        continue;
      }
      if (isIdleMarker(entry)) report(entry, idleMarker(entry, site.body));
      if (endsInMarker(entry)) report(entry, trailingMarker(entry, site.body));
      const [name] = entry.names;
      if (!name || entry.imports || entry.kind === "docstring") continue;
      const path = joinDotted(owner, name);
      const twins = offered.get(name) ?? [];
      if (isKept || entry.isPartlyKept) {
        const text = site.body.slice(entry.start, entry.children?.[0]?.start ?? entry.end);
        const mine = definitionsOf(text);
        if (mine.some((each) => partsKept(each).includes(STUB_ONLY))) continue;
        const isGone = twins.length === 0 && !isOpen && needsSource(name, entry);
        const drift =
          unknownPart(mine, path) ??
          (isGone ? gone(mine, path, entry, block) : changed(mine, twins, path, entry, site));
        if (drift) report(entry, drift);
        if (twins.length === 0 && (isKept || drift)) continue;
      }
      const isElsewhere = isPrivate(name) || twins.some(({ kind }) => kind !== "class");
      if (entry.children && !(isElsewhere && !twins[0]?.children))
        visit(
          entry.children,
          twins.flatMap((twin) => twin.children ?? []),
          path,
          isKept,
        );
    }
  };
  visit(old, fresh, "", false);
  return findings;
}

/** Every object has `__str__` and `__repr__`, so a generated stub leaves them out. */
const needsSource = (name: string, entry: Entry): boolean =>
  !isPrivate(name) && !isForTypingOnly(entry) && !/^__(?:str|repr)__$/.test(name);

/** A marker with nothing below it in its block, and no other comment to keep. */
export const isIdleMarker = ({ kind, isKept, text }: Entry): boolean =>
  kind === "comment" && isKept && text.replace(MARKER, "").trim() === "";

function idleMarker({ start, offset, end, indent }: Entry, body: string): Drift {
  const below = /^\r?\n([ \t]*)[^\s#]/.exec(body.slice(end))?.[1];
  const margin = { start: offset - start, end: offset - start + indent.length };
  return {
    rule: "bad-marker",
    message: "this marker keeps nothing. Put it just above a declaration, indented as that is.",
    fixes: [
      ["Indent it as the line below", below === undefined ? [] : [{ ...margin, newText: below }]],
    ],
  };
}

const LAST_COMMENT = /(?<=\n)[ \t]*#[^\n]*$/;

/** A marker that is indented further than the `def` below it belongs to the function above. */
const endsInMarker = ({ kind, text }: Entry): boolean =>
  kind === "function" && MARKER.test(LAST_COMMENT.exec(text.trimEnd())?.[0] ?? "");

function trailingMarker(entry: Entry, body: string): Drift {
  const line = LAST_COMMENT.exec(body.slice(entry.start, entry.end));
  const offset = entry.start + (line?.index ?? 0);
  const indent = /^[ \t]*/.exec(line?.[0] ?? "")?.[0] ?? "";
  return {
    ...idleMarker({ ...entry, offset, indent }, body),
    message:
      "a marker is indented into this function's body, where it keeps nothing. Put it just above a declaration, indented as that is.",
  };
}

function unknownPart(mine: readonly Definition[], path: string): Drift | undefined {
  for (const definition of mine) {
    const known = partsOf(definition);
    const unknown = partsKept(definition).find((part) => !known.includes(part));
    if (unknown === undefined) continue;
    const message = `\`${unknown}\` is no part of \`${path}\`, so all of it is kept. Its marker can list ${known.map((part) => `\`${part}\``).join(", ")}.`;
    const meant = closest(unknown, known);
    const edits = definition.comments.flatMap((comment) => {
      const parts = listedIn(comment.text)?.map((part) => (part === unknown && meant) || part);
      return parts && meant ? { ...comment, newText: withListed(comment.text, parts) } : [];
    });
    return { rule: "bad-marker", message, fixes: [[`Change it to \`${meant}\``, edits]] };
  }
  return undefined;
}

function gone(mine: Definition[], path: string, entry: Entry, block: readonly Entry[]): Drift {
  const isLast = entry.indent !== "" && scopeEntries(block).length === 1;
  const removal = { start: 0, end: entry.end - entry.start + 1 };
  return {
    rule: "kept-drift",
    message: `\`${path}\` is kept, but the source does not give it. Remove it, or mark it \`${markerFor([STUB_ONLY])}\`.`,
    fixes: [
      ["Mark it as meant for the stub alone", stubOnlyEdits(mine)],
      [`Remove \`${path}\``, [{ ...removal, newText: isLast ? `${entry.indent}...\n` : "" }]],
    ],
  };
}

function changed(
  mine: Definition[],
  twins: readonly Entry[],
  path: string,
  entry: Entry,
  { width }: DriftSite,
): Drift | undefined {
  const drifts = twins.map((twin): Drift | undefined => {
    if (entry.isPartlyKept && withKeptParts(entry.text, twin.text) !== undefined) return undefined;
    const differences: string[] = [];
    const theirs = definitionsOf(twin.text);
    const site = mergeContextFor(path, width, (words) => differences.push(words));
    const edits = entry.kind === "function" ? mergeDeclaration({ mine, theirs }, site) : [];
    if (entry.isPartlyKept && differences.length === 0) differences.push("it has another form");
    if (differences.length === 0) return undefined;
    const outcome = entry.isPartlyKept
      ? "no longer follows its source"
      : "is kept, but has drifted";
    return {
      rule: "kept-drift",
      message: `\`${path}\` ${outcome}. In the source ${[...new Set(differences)].join(", and ")}. Update it, or mark it \`${markerFor([STUB_ONLY])}\`.`,
      fixes: [
        [
          "Update from source",
          edits.length > 0 ? [...relisting(mine, theirs, edits), ...edits] : [],
        ],
        ["Mark it as meant for the stub alone", stubOnlyEdits(mine)],
      ],
    };
  });
  // The source may declare it in several branches.
  return drifts.every(Boolean) ? drifts[0] : undefined;
}

/** The new stub has every import that its own annotations need. */
function mergeContextFor(
  path: string,
  width: number,
  differs: MergeContext["differs"],
): MergeContext {
  return {
    style: { ...USUAL_STYLE, width },
    isInClass: path.includes("."),
    adopt: () => true,
    optional: (annotation) => `${annotation} | None`,
    retype: ({ mine }) => mine,
    differs,
    ask(message) {
      if (message.startsWith("its overloads")) differs("its overloads have other parameters");
    },
  };
}

/** A marker above lists a renamed parameter by its new name, and a removed one no more. */
function relisting(mine: Definition[], theirs: Definition[], edits: Replacement[]): Replacement[] {
  return mine.flatMap((definition) => {
    const known = partsOf(twinOf(definition, mine, theirs) ?? definition);
    const header = edits.find(({ start }) => start === definition.header.start)?.newText ?? "";
    const merged = definitionsOf(header)[0]?.parameters ?? [];
    const heirOf = (part: string): string[] => {
      const at = definition.parameters.findIndex(({ name }) => name === part);
      const heir = merged[at];
      const isHeir = heir?.annotation === definition.parameters[at]?.annotation;
      return heir && isHeir && !partsOf(definition).includes(heir.name) ? [heir.name] : [];
    };
    return definition.comments.flatMap((comment) => {
      const listed = listedIn(comment.text);
      if (!listed || comment.start >= definition.codeStart) return [];
      const parts = listed.flatMap((part) => (known.includes(part) ? part : heirOf(part)));
      // With no name left, a plain marker would freeze it.
      return {
        ...comment,
        newText: withListed(comment.text, parts.length > 0 ? parts : ["comment"]),
      };
    });
  });
}

function stubOnlyEdits(mine: readonly Definition[]): Replacement[] {
  const [first] = mine;
  const marker = mine.flatMap(({ comments }) => comments).find(({ text }) => MARKER.test(text));
  if (marker) return [{ ...marker, newText: withListed(marker.text, [STUB_ONLY]) }];
  if (!first) return [];
  const newText = `${first.header.indent}${markerFor([STUB_ONLY])}\n`;
  return [{ start: first.codeStart, end: first.codeStart, newText }];
}
