import { words } from "./names";

/** The binary operators that have a reflected and an in-place form, as `add` has `radd` and `iadd`. */
export const OPERATORS = [
  ...words("add sub mul matmul truediv floordiv mod pow lshift rshift and xor or"),
];
const OTHERS = `init call lt le gt ge neg pos abs invert int float complex index round bytes fspath
  len contains getitem setitem delitem reversed iter next enter exit aiter anext aenter aexit await
  get set delete`;

const OPERATIONS = new Set(
  [
    ...[...OPERATORS, "divmod"].flatMap((name) => [name, `r${name}`, `i${name}`]),
    ...OTHERS.split(/\s+/),
  ].map((name) => `__${name}__`),
);

/** A special method whose absence from a stub makes a type checker refuse working code. */
export const isOperation = (name: string): boolean => OPERATIONS.has(name);

const IN_PLACE = new Set(OPERATORS.map((name) => `__i${name}__`));

export const isInPlace = (name: string): boolean => IN_PLACE.has(name);

/** Python passes these their class, whatever their decorators say. */
export const isImplicitlyBound = (name: string): boolean =>
  name === "__new__" || name === "__init_subclass__" || name === "__class_getitem__";
