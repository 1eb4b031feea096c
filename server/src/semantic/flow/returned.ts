import type { Body } from "../../model/code";
import type { Node } from "../../syntax/ast";
import type { Definition } from "./definition";
import { indexCode } from "./index";

/** What a body returns, as far as its text alone tells. */
export interface Returned {
  /** Apart from `None`, and followed through locals. */
  values: Node[];
  givesNone: boolean;
  /** It ends in a call, which may never return, so that the `None` may not be real. */
  endsInCall: boolean;
}

export function returnedBy(body: Body): Returned {
  const { exits, useOf } = indexCode(body, true);
  const pending = new Set<Node | Definition | undefined>(exits.returns.map(({ value }) => value));
  const values: Node[] = [];
  let givesNone = exits.ends.length > 0 && !body.alwaysReturns;
  for (const each of pending) {
    if (!each || (each.kind === "constant" && each.type === "none")) givesNone = true;
    else if (each.kind === "conditional") pending.add(each.ifTrue).add(each.ifFalse);
    else if (each.kind === "join") for (const option of each.options) pending.add(option);
    else if (each.kind === "value") pending.add(each.node);
    else if (each.kind === "name" && useOf.has(each)) pending.add(useOf.get(each)?.definition);
    else values.push("start" in each ? each : OPAQUE);
  }
  return { values, givesNone, endsInCall: exits.ends.some(({ call }) => call) };
}

const OPAQUE: Node = { kind: "other", parts: [], start: 0, end: 0 };
