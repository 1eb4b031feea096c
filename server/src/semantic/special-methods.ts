import { builtin, type Expression, NONE, named, optional, subscript } from "../model/expression";

// What follows from the language alone, for every kind of input.

const results = (type: Expression, names: string): [string, Expression][] =>
  names.split(" ").map((name) => [`__${name}__`, type]);

/** The interpreter refuses or ignores any other result. */
const DUNDER_RESULTS = new Map([
  ...results(
    NONE,
    "init init_subclass post_init del setitem delitem setattr delattr set delete set_name setstate",
  ),
  ...results(builtin("int"), "len hash int index length_hint sizeof"),
  ...results(builtin("bool"), "bool contains instancecheck subclasscheck"),
  ...results(builtin("str"), "str repr format"),
  ...results(builtin("bytes"), "bytes"),
  ...results(builtin("float"), "float"),
  ...results(builtin("complex"), "complex"),
]);

const EXIT_PARAMETERS = [
  optional(subscript(builtin("type"), builtin("BaseException"))),
  optional(builtin("BaseException")),
  optional(named("types", "TracebackType")),
];

/** What the interpreter passes, after the receiver. */
const DUNDER_PARAMETERS = new Map<string, Expression[]>([
  ["__exit__", EXIT_PARAMETERS],
  ["__aexit__", EXIT_PARAMETERS],
  ...["eq", "ne"].map((name): [string, Expression[]] => [`__${name}__`, [builtin("object")]]),
  ...["getattr", "getattribute", "setattr", "delattr", "format"].map(
    (name): [string, Expression[]] => [`__${name}__`, [builtin("str")]],
  ),
]);

export const dunderResult = (name: string): Expression | undefined => DUNDER_RESULTS.get(name);

/** `position` counts the receiver. */
export const dunderParameter = (name: string, position: number): Expression | undefined =>
  DUNDER_PARAMETERS.get(name)?.[position - 1];
