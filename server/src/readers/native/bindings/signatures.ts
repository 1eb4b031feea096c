import type { Binding } from "../../../model/build";
import { docOfComment } from "../../cpp/comments";
import { valueOfEntities } from "../../cpp/semantic/evaluate";
import { type CppSignature, signatureOf } from "../../cpp/semantic/functions";
import { membersOfType } from "../../cpp/semantic/lookup";
import { nameOf, textOf, typeKey, UNKNOWN_TYPE, type Value } from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import { pointee } from "../../cpp/type";
import { type Stated, type StatedParameter, spellConstant } from "../stated";
import { type Bindings, extraNamed, libraryName, type Use } from "./system";
import { typeText } from "./types";

/** `py::arg("name") = value`, and what its methods add. */
export class Argument {
  constructor(
    readonly name: string | undefined,
    readonly parts: {
      default?: Value;
      defaultText?: string;
      takesNone?: boolean;
      isNameUnknown?: boolean;
    } = {},
  ) {}

  with(parts: Argument["parts"]): Argument {
    return new Argument(this.name, { ...this.parts, ...parts });
  }
}

/** One `def`. */
export interface Overload extends Use {
  /** Nothing when the function could not be found. Without the object of a method. */
  signature(): CppSignature | undefined;
  /** What C++ declares it as. */
  declared?: { at: Token; comment?: string };
  extras: Value[];
}

/** The signature of what is given to `def`, whose first parameter is the object when it is a method. */
export function callableOf(
  bindings: Bindings,
  callable: Value | undefined,
  binding: Binding,
): Pick<Overload, "signature" | "declared"> {
  const { program } = bindings.reading;
  const operators =
    callable && !callable.callables
      ? membersOfType(program, callable.type, "operator()", bindings.reading.top.at)
      : [];
  const isFunctor =
    operators.length > 0 && nameOf(callable?.type ?? UNKNOWN_TYPE) !== "std::function";
  const [only, other] =
    (isFunctor ? valueOfEntities(program, operators) : callable)?.callables ?? [];
  const signature = (): CppSignature | undefined => {
    const whole = only && !other ? signatureOf(program, only) : signatureOfType(callable);
    if (!whole) return undefined;
    const { result } = whole;
    const receiver = isFunctor ? undefined : whole.receiver;
    const parameters = receiver
      ? [{ name: "self", type: receiver }, ...whole.parameters]
      : whole.parameters;
    return { parameters: parameters.slice(binding === "instance" ? 1 : 0), result };
  };
  return { signature, declared: other ? undefined : only?.declaration };
}

/** The parameters and the result, as the library would state them. */
export function statedOf(bindings: Bindings, overload: Overload): Stated {
  const signature = overload.signature();
  const { extras } = overload;
  const returns = signature && typeText(bindings, signature.result, "result", overload);
  const annotations = extras.flatMap(({ meaning }) => (meaning instanceof Argument ? meaning : []));
  const written = signature?.parameters ?? annotations.map(() => undefined);
  const starOf = (each: (typeof written)[number]) =>
    /^(?:kw)?args$/.exec(libraryName(each ? nameOf(each.type) : ""))?.[0];
  const namesStars = annotations.length === written.length;
  const plainCount = written.filter((each) => !starOf(each)).length;
  const fits =
    annotations.length === 0
      ? signature !== undefined
      : namesStars || annotations.length === plainCount;
  // An extra that could not be read may be the name of a parameter.
  const isDoubtful =
    extras.some((each) => each.isUnread) ||
    annotations.some(({ parts }) => parts.isNameUnknown) ||
    (annotations.length === 0 && plainCount > 0 && extras.some(mayBeArgument));
  if (!fits || isDoubtful) return { parameters: ANY_PARAMETERS, returns };

  const countBefore = (marker: string): number | undefined => {
    const found = extraNamed(extras, marker);
    return (
      found &&
      extras.slice(0, extras.indexOf(found)).filter(({ meaning }) => meaning instanceof Argument)
        .length
    );
  };
  const positionalEnd = Math.max(
    countBefore("pos_only") ?? 0,
    annotations.findLastIndex(({ name }) => !name) + 1,
  );
  let keywordStart = countBefore("kw_only") ?? Number.POSITIVE_INFINITY;
  let next = 0;
  const parameters = written.map((each, index): StatedParameter => {
    const star = starOf(each);
    const position = next;
    const annotation = !star || namesStars ? annotations[next++] : undefined;
    if (star === "args") keywordStart = Math.min(keywordStart, next);
    if (star) return { name: annotation?.name ?? star, kind: star === "args" ? "args" : "kwargs" };
    const { default: value, defaultText, takesNone } = annotation?.parts ?? {};
    const spelled = defaultText ?? (value && (spellDefault(bindings, value) ?? "..."));
    const type = each && typeText(bindings, each.type, "parameter", overload);
    const isOptional =
      (takesNone || spelled === "None") &&
      type &&
      !/\bNone$/.test(type) &&
      (type !== "object" || bindings.system === "nanobind");
    const isPositional = !annotation || position < positionalEnd;
    return {
      name: annotation?.name ?? (each?.name === "self" ? undefined : each?.name) ?? `arg${index}`,
      kind:
        position >= keywordStart ? "keyword-only" : isPositional ? "positional-only" : "ordinary",
      type: isOptional ? `${type} | None` : type,
      default: spelled,
    };
  });
  return { parameters, returns };
}

/** The binding's own docstring, or else the comment on the C++ declaration. */
export function docOf({
  extras,
  declared,
}: Pick<Overload, "extras" | "declared">): string | undefined {
  const texts = extras.flatMap((each) =>
    libraryName(nameOf(each.type)) === "doc" ? (each.items ?? []) : each,
  );
  return texts.map(textOf).findLast(Boolean) ?? docOfComment(declared?.comment);
}

/** A default as Python spells it. Nothing when only the built module could tell. */
function spellDefault(bindings: Bindings, value: Value): string | undefined {
  const name = libraryName(nameOf(value.type));
  const [inner] = value.items ?? [];
  if (name === "none") return "None";
  if (inner && /^(?:object|str|int_|float_|bool_)$/.test(name))
    return spellDefault(bindings, inner);
  const bound = bindings.classes.get(typeKey(value.type));
  const member = bound?.names.get(value.declaration);
  if (bound && value.constant !== null) return member && `${bound.holder.fullName}.${member}`;
  if (value.items?.length === 0) return EMPTY.get(name || nameOf(value.type));
  return spellConstant(value);
}

const ANY_PARAMETERS: StatedParameter[] = [
  { name: "args", kind: "args" },
  { name: "kwargs", kind: "kwargs" },
];

const EMPTY = new Map(
  Object.entries({
    "std::string": '""',
    "std::vector": "[]",
    "std::map": "{}",
    "std::optional": "None",
    list: "[]",
    dict: "{}",
    tuple: "()",
    str: '""',
  }),
);

/** A macro from a header that was not read. Policies and generated docstrings are the usual others. */
const mayBeArgument = ({ external, type }: Value): boolean =>
  /arg/i.test(external?.name ?? "") || /^arg(?:_v)?$/.test(libraryName(nameOf(type)));

/** A function of which only a cast tells the type. */
function signatureOfType(value: Value | undefined): CppSignature | undefined {
  const written = value && pointee(value.type);
  const type =
    written?.kind === "name" && written.name === "std::function" ? written.args[0] : written;
  if (type?.kind !== "function") return undefined;
  const parameters = type.parameters.map((each) => ({ type: each }));
  return { receiver: type.isMember ? type : undefined, parameters, result: type.result };
}
