import type { Declaration } from "../../model/declaration";
import { mapMembers } from "../../model/walk";
import type { SourceFile } from "./scope";

/** What functions assign through `global` is evidence of a module variable's type too. */
export function addGlobalAssignments(body: Declaration[], file: SourceFile): Declaration[] {
  if (file.globalClues.size === 0) return body;
  return mapMembers(body, (member) => {
    const more = file.globalClues.get(member.name);
    if (member.kind !== "variable" || !member.clues || !more) return member;
    return { ...member, clues: [...member.clues, ...more] };
  });
}
