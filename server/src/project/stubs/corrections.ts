/** A stub as it would be written, with what its file keeps: what a preview and a hover show. */
import type { Declaration, Module } from "../../model/declaration";
import { joinDotted } from "../../model/names";
import { findMembers, mapMembers, memberIndex, members } from "../../model/walk";
import { readPython } from "../../readers/python/read";
import { findConflict } from "../../stubs/conflicts";
import { draftOf } from "../../stubs/draft";
import { frameOf } from "../../stubs/frame";
import { isGenerated } from "../../stubs/header";
import { keptPaths } from "../../stubs/kept-paths";
import { mayKeep } from "../../stubs/markers";
import { parsePython } from "../../syntax/parse";
import type { Stub } from "../project";
import type { Custody } from "./history";
import { ownershipOf, textOrNothing } from "./stub-file";

type Texts = ReadonlyMap<string, string>;

/** With no header. */
export function correctedText(custody: Custody, { path, text }: Stub, unsaved?: Texts): string {
  const before = unsaved?.get(path) ?? textOrNothing(path);
  if (!mayKeep(before) || !isGenerated(before) || findConflict(before)) return text;
  return draftOf(frameOf(before), text, ownershipOf(custody, path).width).body;
}

/** Each declaration that is kept, in whole or in part, stands in for the generated one. */
export function correctedModule(custody: Custody, stub: Stub, unsaved?: Texts): Module {
  const { module } = stub;
  const text = correctedText(custody, stub, unsaved);
  const tree = text === stub.text ? undefined : parsePython(text);
  if (!tree || tree.errors.length > 0) return module;
  const { name, isPackage } = module;
  const written = readPython(tree, { name, isPackage, file: stub.path, readsProse: false }).module;
  const kept = keptPaths(text, { withPartlyKept: true });
  const correct = (body: readonly Declaration[], owner: string): Declaration[] => {
    const [scope] = owner ? findMembers(written.body, owner) : [];
    const mine = scope?.kind === "class" ? scope.body : owner ? [] : written.body;
    const corrected = mapMembers(body, (member) => {
      const path = joinDotted(owner, member.name);
      const [twin] = memberIndex(mine).get(member.name) ?? [];
      if (member.kind === "class" && twin?.kind === "class") {
        const header = kept.has(path) ? twin : member;
        return { ...header, doc: twin.doc, place: member.place, body: correct(member.body, path) };
      }
      return twin && kept.has(path) ? { ...twin, place: member.place } : member;
    });
    const added = members(mine).filter(
      (each) => kept.has(joinDotted(owner, each.name)) && !memberIndex(body).has(each.name),
    );
    return [...corrected, ...added];
  };
  return {
    ...module,
    doc: kept.has("__doc__") ? written.doc : module.doc,
    body: correct(module.body, ""),
  };
}
