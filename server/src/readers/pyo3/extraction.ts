import type { Item } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import { type RustType, rustType, typeArguments } from "./rust/type";

const TYPE_TESTS = /^(?:extract|(?:down)?cast(?:_exact)?)$/;
/** These tell nothing of what is accepted; they serve conversions and error messages. */
const HARMLESS = /^(?:py|get_type|repr)$/;

/**
 * The types that a written `FromPyObject::extract` tries. Nothing when it does anything else with
 * its object, since it may then accept more.
 */
export function typesExtractedBy({ node }: Item): RustType[] | undefined {
  const object = node.child("parameters")?.child("parameter")?.child("identifier")?.name;
  const body = node.child("block");
  if (!object || !body) return undefined;
  const found: RustType[] = [];
  const pending: { node: Syntax; declared?: Syntax }[] = [{ node: body }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, declared } = next;
    if (node.type === "identifier" && node.name === object) return undefined;
    const [callee] = node.type === "call_expression" ? node.children : [];
    const field = callee?.type === "generic_function" ? callee.children[0] : callee;
    if (callee && field?.type === "field_expression" && field.children[0]?.text === object) {
      const method = field.children.at(-1)?.text ?? "";
      if (HARMLESS.test(method)) continue;
      const type = typeArguments(callee)[0] ?? (declared && rustType(declared));
      if (!TYPE_TESTS.test(method) || !type) return undefined;
      found.push(type);
    } else if (
      node.type !== "macro_invocation" ||
      /\b(?:extract|cast|downcast)\b/.test(node.text)
    ) {
      // In `let x: T = object.extract()?`, the declaration names the type.
      const passed =
        node.type === "let_declaration"
          ? node.after(":")
          : node.type === "try_expression"
            ? declared
            : undefined;
      for (const child of node.children.toReversed())
        pending.push({ node: child, declared: passed });
    }
  }
  return found.length > 0 ? found : undefined;
}
