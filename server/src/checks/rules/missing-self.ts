import { joinDotted, lastPart } from "../../model/names";
import { isImplicitlyBound } from "../../model/special-methods";
import { findMembers, hasDecorator, signaturesOf } from "../../model/walk";
import { wellKnownName } from "../../signatures/well-known";
import type { WrittenParameter } from "../../signatures/written";
import { insert } from "../../stubs/edits";
import { linesAbove } from "../editing";
import type { Pair } from "../reading/pair";
import { decoratorName, findDecorator, type Item, isMethod, type Stub } from "../reading/stub";
import { guess, replace } from "../repair";
import { quoted, type Rule } from "../rule";

export const missingSelf: Rule = {
  name: "missing-self",
  explanation: `A method has no \`self\` (or \`cls\`), so checkers take its first real parameter for the
    instance. The first fix adds it, and the second makes the method static. Both are guesses. A
    method that starts with the same parameter in the source beside it is left alone.`,
  example: {
    file: "example.pyi",
    before: "class Pet:\n    def feed(grams: int) -> None: ...",
    after: "class Pet:\n    def feed(self, grams: int) -> None: ...",
  },
  *inStub(stub, pair) {
    const habits = habitualReceivers(stub);
    for (const item of stub.items) {
      const { name, signature } = item;
      if (!name || !signature || !isMethod(item) || !isBound(item)) continue;
      const [first] = signature.parameters;
      if (first && (habits.has(bareName(first)) || mayBeReceiver(first, item, stub))) continue;
      if (pair && startsAsInSource(item, pair)) continue;
      const takesClass = findDecorator(item, "classmethod") || isImplicitlyBound(name.text);
      const receiver = takesClass ? "cls" : "self";
      const adding = insert(
        first?.isOptional === false ? first.start : signature.parameterSpan.start + 1,
        first ? `${receiver}, ` : receiver,
      );
      const repairs = [guess(`Add \`${receiver}\``, adding)];
      if (first?.name && !first.prefix && !first.type && !first.default) {
        repairs.push(
          guess(
            `Rename ${quoted(first.name.text)} to \`${receiver}\``,
            replace(first.name, receiver),
          ),
        );
      }
      if (item.decorators.length === 0 && !name.text.startsWith("__")) {
        repairs.push(guess("Make it a static method", linesAbove(stub, item, "@staticmethod")));
      }
      yield {
        at: name,
        message: `the method ${quoted(name.text)} lacks \`${receiver}\`. Add it, or mark the method \`@staticmethod\`.`,
        repairs,
      };
    }
  },
};

const RECEIVER = /^_*(?:self|cls|mcs|mcls|metacls|klass|this|me|s|_)_*$/;
const KEEPS_BINDING =
  /^(?:overload|classmethod|abstractmethod|final|override|deprecated|property|cached_property|setter|deleter)$/;

const bareName = ({ name, type, default: value }: WrittenParameter): string =>
  name && !type && !value ? name.text : "";

/** A name that comes first in several methods is this author's word for `self`. */
function habitualReceivers({ items }: Stub): Set<string> {
  const seen = new Set<string>();
  const habits = new Set<string>();
  for (const item of items) {
    const first = isMethod(item) && isBound(item) && item.signature?.parameters[0];
    const name = first ? bareName(first) : "";
    if (name) (seen.has(name) ? habits : seen).add(name);
  }
  return habits;
}

/** Then the name is the source's word for `self`, or the source's own mistake. */
function startsAsInSource(item: Item, { sourceModule }: Pair): boolean {
  let path = "";
  for (let at: Item | undefined = item; at; at = at.scope.owner) {
    path = joinDotted(at.name?.text ?? "", path);
  }
  const first = item.signature?.parameters[0]?.name?.text;
  return findMembers(sourceModule.body, path)
    .flatMap(signaturesOf)
    .some(
      (each) => each.parameters[0]?.name === first && !hasDecorator(each, "builtins.staticmethod"),
    );
}

/** Any other decorator may make it static, and a `zope.interface` declares methods without `self`. */
function isBound({ decorators, scope }: Item): boolean {
  const isInterface = scope.owner?.types.some(
    (base) => base.kind === "name" && /^(?:Interface|I[A-Z][a-z]\w*)$/.test(lastPart(base.text)),
  );
  return (
    !isInterface && decorators.every((each) => KEEPS_BINDING.test(lastPart(decoratorName(each))))
  );
}

function mayBeReceiver(
  { name, prefix, type, default: value }: WrittenParameter,
  item: Item,
  stub: Stub,
): boolean {
  if (prefix === "**" || prefix === "/" || (prefix === "*" && !name)) return false;
  if (prefix || !name || RECEIVER.test(name.text)) return true;
  // A generated stub repeats what its source calls the receiver.
  if (stub.isGenerated) return true;
  if (/^(?:other|that|rhs)$/.test(name.text)) return false;
  if (!type || value)
    return !value && item.name?.text.startsWith("_") === true && item.name.text !== "__init__";
  const head = type.kind === "subscript" ? type.base : type;
  if (head.kind !== "name") return head.kind === "string";
  const known = wellKnownName(head.text);
  if (known) return ["Self", "type", "Any"].includes(known.name);
  const isVariable =
    item.typeParameters.includes(head.text) ||
    stub.module.bindings.get(head.text)?.[0]?.kind === "variable";
  return isVariable || lastPart(head.text) === item.scope.owner?.name?.text;
}
