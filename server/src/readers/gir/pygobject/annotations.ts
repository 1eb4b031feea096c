import type { Module } from "../../../model/declaration";
import {
  type Expression,
  headId,
  INCOMPLETE,
  type Name,
  named,
  SELF,
  someName,
} from "../../../model/expression";
import { firstPart, lastPart } from "../../../model/names";
import { typeFromText } from "../../../signatures/meaning";
import { wellKnownName } from "../../../signatures/well-known";
import { moduleOf } from "../repository";
import { lookUp, type Modules } from "./modules";

/** The type that an override's annotation spells, when the stubs have every name in it. */
export function writtenType(
  text: string,
  module: Module,
  modules: Modules,
): Expression | undefined {
  const name = (dotted: string): Name | undefined => {
    if (lastPart(dotted) === "Self") return SELF;
    const candidates = [
      named(module.name, dotted),
      named(moduleOf(firstPart(dotted)), lastPart(dotted)),
    ];
    const isType = (each: Name): boolean =>
      /^(?:class|alias)$/.test(lookUp(each, modules)?.kind ?? "");
    return wellKnownName(dotted) ?? candidates.find(isType);
  };
  const type = typeFromText(text, { name });
  return type && someName(type, (each) => headId(each) === headId(INCOMPLETE)) ? undefined : type;
}
