const OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow lshift rshift and xor or";
const OTHERS = `init call lt le gt ge neg pos abs invert int float complex index round bytes fspath
  len contains getitem setitem delitem reversed iter next enter exit aiter anext aenter aexit await
  get set delete`;

const OPERATIONS = new Set(
  [
    ...OPERATORS.split(" ").flatMap((name) => [name, `r${name}`, `i${name}`]),
    ...OTHERS.split(/\s+/),
  ].map((name) => `__${name}__`),
);

/** A special method whose absence from a stub makes a type checker refuse working code. */
export const isOperation = (name: string): boolean => OPERATIONS.has(name);
