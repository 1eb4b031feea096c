export const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

export const KEYWORDS = words(`
  False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield`);

export const BUILTIN_CLASSES = words(`
  bool bytearray bytes classmethod complex dict enumerate filter float frozenset int list map
  memoryview object property range reversed set slice staticmethod str super tuple type zip
  ArithmeticError AssertionError AttributeError BaseException BaseExceptionGroup BlockingIOError
  BrokenPipeError BufferError BytesWarning ChildProcessError ConnectionAbortedError ConnectionError
  ConnectionRefusedError ConnectionResetError DeprecationWarning EOFError EncodingWarning
  EnvironmentError Exception ExceptionGroup FileExistsError FileNotFoundError FloatingPointError
  FutureWarning GeneratorExit IOError ImportError ImportWarning IndentationError IndexError
  InterruptedError IsADirectoryError KeyError KeyboardInterrupt LookupError MemoryError
  ModuleNotFoundError NameError NotADirectoryError NotImplementedError OSError OverflowError
  PendingDeprecationWarning PermissionError ProcessLookupError PythonFinalizationError
  RecursionError ReferenceError ResourceWarning RuntimeError RuntimeWarning StopAsyncIteration
  StopIteration SyntaxError SyntaxWarning SystemError SystemExit TabError TimeoutError TypeError
  UnboundLocalError UnicodeDecodeError UnicodeEncodeError UnicodeError UnicodeTranslateError
  UnicodeWarning UserWarning ValueError Warning ZeroDivisionError`);

const BUILTIN_VALUES = words(`
  Ellipsis NotImplemented __import__ abs aiter all anext any ascii bin breakpoint callable chr
  compile delattr dir divmod eval exec exit format getattr globals hasattr hash help hex id input
  isinstance issubclass iter len locals max min next oct open ord pow print quit repr round setattr
  sorted sum vars`);

export const isBuiltin = (name: string): boolean =>
  BUILTIN_CLASSES.has(name) || BUILTIN_VALUES.has(name);

const ASCII_NAME = /^[A-Za-z_]\w*$/;
const UNICODE_NAME = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;

/** Whether Python accepts it as the name of something, which no keyword is. */
export function isIdentifier(name: string): boolean {
  return (ASCII_NAME.test(name) || UNICODE_NAME.test(name)) && !KEYWORDS.has(name);
}

export const isDottedName = (name: string): boolean => name.split(".").every(isIdentifier);

/** The nearest legal name: `from` becomes `from_`, and `2d-view` becomes `_2d_view`. */
export function legalName(name: string): string {
  if (isIdentifier(name)) return name;
  if (KEYWORDS.has(name)) return `${name}_`;
  const cleaned = name.replace(/\P{XID_Continue}/gu, "_");
  return isIdentifier(cleaned) ? cleaned : `_${cleaned}`;
}

export const isDunder = (name: string): boolean =>
  name.length > 4 && name.startsWith("__") && name.endsWith("__");

/** `_2d` is a public name that had to be made legal. */
export const isPrivate = (name: string): boolean =>
  name[0] === "_" && !name.endsWith("__") && !/^_\d/.test(name);

/** `a` of `a.b.c`. */
export function firstPart(dotted: string): string {
  const dot = dotted.indexOf(".");
  return dot < 0 ? dotted : dotted.slice(0, dot);
}

/** `c` of `a.b.c`. */
export const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);

/** `a.b` of `a.b.c`, and nothing of `a`. */
export const parentOf = (dotted: string): string =>
  dotted.slice(0, Math.max(dotted.lastIndexOf("."), 0));

export const joinDotted = (left: string, right: string): string =>
  left && right ? `${left}.${right}` : left || right;

/** What `from X import` names in the module `importer`. Nothing when its dots climb out of the package. */
export function absoluteModule(
  from: string,
  importer: { name: string; isPackage: boolean },
): string | undefined {
  if (!from.startsWith(".")) return from;
  let base = importer.isPackage ? importer.name : parentOf(importer.name);
  let level = 1;
  for (; from[level] === "."; level++) base = parentOf(base);
  return base ? joinDotted(base, from.slice(level)) : undefined;
}
