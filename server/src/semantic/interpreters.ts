import { type Expression, fullName } from "../model/expression";

/** What a test of the version or platform may ask about. What is absent is not known. */
export interface Interpreter {
  version?: number[];
  /** `sys.platform`. */
  platform?: string;
}

type Value = boolean | number | string | Value[];

/** What `platform.system()` gives, by `sys.platform`. The last stands for any other Unix. */
const SYSTEMS = new Map([
  ["win32", "Windows"],
  ["darwin", "Darwin"],
  ["linux", "Linux"],
  ["cygwin", "CYGWIN_NT-10.0"],
  ["freebsd14", "FreeBSD"],
  ["openbsd7", "OpenBSD"],
  ["netbsd10", "NetBSD"],
  ["sunos5", "SunOS"],
  ["aix", "AIX"],
  ["android", "Android"],
  ["ios", "iOS"],
  ["emscripten", "Emscripten"],
  ["wasi", "WASI"],
  ["other", "Other"],
]);

export const PLATFORMS = [...SYSTEMS.keys()];

/** Each Python 3 at a late patch release, since type checkers tell no patch releases apart. */
export const VERSIONS = Array.from({ length: 40 }, (_, minor) => [3, minor, 99]);

/**
 * The value of an expression on an interpreter; nothing when it depends on anything else. A method
 * call or attribute of a value is an operation such as `.lower`, and a slice is the operation `:`.
 */
export function valueOn(expression: Expression, interpreter: Interpreter): Value | undefined {
  const all = (items: Expression[]): Value[] | undefined => {
    const values = items.map((item) => valueOn(item, interpreter));
    return values.every((value) => value !== undefined) ? values : undefined;
  };
  switch (expression.kind) {
    case "string":
      return expression.value;
    case "constant": {
      const number = Number(expression.text.replaceAll("_", ""));
      return Number.isNaN(number) ? undefined : number;
    }
    case "tuple":
    case "list":
    case "set":
      return all(expression.items);
    case "name":
      return factOf(fullName(expression), interpreter);
    case "call": {
      const args = all(expression.args.map(({ value }) => value));
      if (expression.callee.kind !== "name" || !args) return undefined;
      const name = fullName(expression.callee);
      const dot = name.lastIndexOf(".");
      const receiver = factOf(name.slice(0, dot), interpreter);
      if (receiver === undefined) return factOf(`${name}()`, interpreter);
      return operate(name.slice(dot), [receiver, ...args]);
    }
    case "subscript": {
      const [base, index] = all([expression.base, ...expression.args]) ?? [];
      return hasItems(base) && typeof index === "number" ? base.at(index) : undefined;
    }
    case "operation": {
      const { operator, operands } = expression;
      if (operator !== "and" && operator !== "or") {
        const values = all(operands);
        return values && operate(operator, values);
      }
      const values = operands.map((operand) => valueOn(operand, interpreter));
      const decisive = operator === "or";
      if (values.includes(decisive)) return decisive;
      return values.every((value) => value === !decisive) ? !decisive : undefined;
    }
    default:
      return undefined;
  }
}

function factOf(name: string, { version, platform }: Interpreter): Value | undefined {
  if (version) {
    const [major = 3, minor = 0, micro = 0] = version;
    if (name === "sys.version_info") return [major, minor, micro, "final", 0];
    if (name === "sys.version_info.major") return major;
    if (name === "sys.version_info.minor") return minor;
    if (name === "sys.hexversion") return (major << 24) | (minor << 16) | (micro << 8) | 0xf0;
    if (name === "sys.version" || name === "platform.python_version()")
      return `${major}.${minor}.${micro}`;
    if (name === "platform.python_version_tuple()") return [major, minor, micro].map(String);
  }
  if (platform) {
    const isWindows = platform === "win32";
    if (name === "sys.platform") return platform;
    if (name === "os.name") return isWindows ? "nt" : "posix";
    if (name === "os.sep" || name === "os.path.sep") return isWindows ? "\\" : "/";
    if (name === "platform.system()") return SYSTEMS.get(platform);
    if (name === "sys.implementation.name") return "cpython";
    if (name === "platform.python_implementation()") return "CPython";
  }
  return undefined;
}

const hasItems = (value: Value | undefined): value is string | Value[] =>
  typeof value === "string" || Array.isArray(value);

function operate(operator: string, [left, right, end]: Value[]): Value | undefined {
  if (operator === "not") return typeof left === "boolean" ? !left : undefined;
  if (operator === ":") {
    const isSlice = hasItems(left) && typeof right === "number" && typeof end === "number";
    return isSlice ? left.slice(right, end) : undefined;
  }
  if (operator.startsWith("."))
    return typeof left === "string" ? callMethod(left, operator.slice(1), right) : undefined;
  if (left === undefined) return undefined;
  if (right === undefined) return operator === "-" && typeof left === "number" ? -left : undefined;
  if (operator === "in" || operator === "not in") {
    if (!hasItems(right)) return undefined;
    const isIn = Array.isArray(right)
      ? right.some((item) => order(left, item) === 0)
      : right.includes(String(left));
    return isIn === (operator === "in");
  }
  const sign = order(left, right);
  if (sign === undefined) return undefined;
  return {
    "==": sign === 0,
    "!=": sign !== 0,
    "<": sign < 0,
    "<=": sign <= 0,
    ">": sign > 0,
    ">=": sign >= 0,
  }[operator];
}

function callMethod(text: string, method: string, argument: Value | undefined): Value | undefined {
  if (method === "lower" || method === "casefold") return text.toLowerCase();
  if (method === "upper") return text.toUpperCase();
  if (method === "strip" && argument === undefined) return text.trim();
  if (argument === undefined) return undefined;
  const parts = [argument].flat().map(String);
  if (method === "startswith") return parts.some((part) => text.startsWith(part));
  if (method === "endswith") return parts.some((part) => text.endsWith(part));
  return method === "find" ? text.indexOf(String(argument)) : undefined;
}

function order(left: Value, right: Value): number | undefined {
  if (!Array.isArray(left) || !Array.isArray(right))
    return typeof left === typeof right ? Number(left > right) - Number(left < right) : undefined;
  for (const [index, item] of left.slice(0, right.length).entries()) {
    const sign = order(item, right[index] as Value);
    if (sign !== 0) return sign;
  }
  return left.length - right.length;
}
