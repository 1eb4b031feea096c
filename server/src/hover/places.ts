import type { Module, NamedDeclaration } from "../model/declaration";
import type { Place, Position, Range } from "../model/finding";
import { parentOf } from "../model/names";
import { descendants, findMembers, signaturesOf } from "../model/walk";

/** A declaration that has a place in some file. */
export interface Placed {
  module: Module;
  path: string;
  kind: NamedDeclaration["kind"];
  range: Range;
}

/** Each name that a file declares, by position. This works for every kind of source. */
export function placedIn(modules: readonly Module[], file: string): Placed[] {
  const placed: Placed[] = [];
  for (const module of modules) {
    for (const [path, declaration] of descendants(module.body)) {
      if (declaration.kind === "import") continue;
      for (const place of placesOf(declaration)) {
        if (place.file === file)
          placed.push({ module, path, kind: declaration.kind, range: place.range });
      }
    }
  }
  return placed.sort((left, right) => comparePositions(left.range.start, right.range.start));
}

/** The declaration that a line belongs to: the one on it or below its decorators, else the one above. */
export function placedAt(
  placed: readonly Placed[],
  text: string,
  line: number,
): Placed | undefined {
  const lines = text.split(/\r\n?|\n/);
  let own = line;
  while (/^\s*(@|#\[|\/\/\/)/.test(lines[own] ?? "")) own++;
  const hasBody = ({ kind }: Placed): boolean => kind !== "variable" && kind !== "alias";
  return (
    placed.find(({ range }) => range.start.line === own) ??
    placed.findLast((each) => each.range.start.line < own && hasBody(each))
  );
}

/** Where a dotted path is declared, or else the nearest class around it that is. */
export function placeOf(module: Module, path: string): Place | undefined {
  if (!path) return undefined;
  return findMembers(module.body, path).flatMap(placesOf)[0] ?? placeOf(module, parentOf(path));
}

export function overlaps(left: Range, right: Range): boolean {
  return (
    comparePositions(left.start, right.end) <= 0 && comparePositions(right.start, left.end) <= 0
  );
}

function comparePositions(left: Position, right: Position): number {
  return left.line - right.line || left.character - right.character;
}

function placesOf(declaration: NamedDeclaration): Place[] {
  const places = [declaration, ...signaturesOf(declaration)].map(({ place }) => place);
  return places.filter((place) => place !== undefined);
}
