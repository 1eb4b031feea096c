import type { Module, Parameter } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import { findMembers, hasDecorator } from "../../model/walk";
import { withoutReceiver } from "./declarations";
import type { RuntimeObject, RuntimeParameter, RuntimeValue } from "./facts";

/** pybind11, nanobind and Boost.Python write exact signatures, but `inspect` cannot see them. */
export function declaresSignature({ classes, boundTo = "" }: RuntimeObject): boolean {
  const [id = ""] = classes;
  if (/^(?:nanobind\.nb_|Boost\.Python\.function)/.test(id)) return true;
  return /^builtins\.PyCapsule$|pybind11/.test(boundTo);
}

/** The overloads that the runtime reader found for a function, with no receiver. */
export function declaredOverloads(read: Module, path: string): RuntimeParameter[][] | undefined {
  const [found] = findMembers(read.body, path);
  if (found?.kind !== "function") return undefined;
  return found.signatures.map((signature) => {
    const isBound = path.includes(".") && !hasDecorator(signature, "builtins.staticmethod");
    return (isBound ? withoutReceiver(signature.parameters) : signature.parameters).map(asFact);
  });
}

function asFact({ name, kind, default: value }: Parameter): RuntimeParameter {
  return { name, kind, default: value && asValue(value) };
}

function asValue(value: Expression): RuntimeValue {
  if (value.kind === "string") return { classes: ["builtins.str"], literal: value.value };
  const text = value.kind === "constant" ? value.text : "";
  const [name] = LITERALS.find(([, spelling]) => spelling.test(text)) ?? [];
  return name ? { classes: [`builtins.${name}`], literal: text } : { classes: [] };
}

const LITERALS: [string, RegExp][] = [
  ["NoneType", /^None$/],
  ["bool", /^(?:True|False)$/],
  ["int", /^-?\d+$/],
  ["float", /^-?\d+\.\d+$/],
];
