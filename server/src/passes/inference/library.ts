import {
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  type Name,
  NONE,
  named,
  optional,
  subscript,
} from "../../model/expression";
import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { TYPE_ARGUMENT_COUNTS } from "../../signatures/well-known";
import { looksLikeClass } from "../type-names";
import { EMPTY_LIST, EMPTY_SET, joinTypes } from "./join";
import { elementOf, isMapping } from "./operators";
import {
  argumentOf,
  BOOL,
  BYTES,
  builtinClass,
  classId,
  FLOAT,
  INT,
  type Inferred,
  listOf,
  STR,
} from "./types";

// The results of the builtins and of the commonest parts of the standard library.

type Rule = Expression | ((args: Inferred[], receiver: Inferred) => Inferred);

function table(rows: [rule: Rule, prefix: string, names: string][]): Map<string, Rule> {
  return new Map(
    rows.flatMap(([rule, prefix, names]) =>
      names.split(/\s+/).map((name) => [prefix + name, rule] as const),
    ),
  );
}

const generic = (base: Expression, ...args: Inferred[]): Expression =>
  subscript(base, ...args.map((arg) => arg ?? INCOMPLETE));
const textOf = (type: Inferred): Inferred =>
  /^(str|bytes)$/.test(builtinClass(type)) ? builtin(builtinClass(type)) : undefined;
const pathOf = ([path]: Inferred[]): Inferred =>
  classId(path).startsWith("pathlib.") ? STR : textOf(path);
const isNumber = (type: Inferred): boolean => /^(int|float)$/.test(builtinClass(type));
const extreme = (args: Inferred[]): Inferred =>
  args.length === 1 ? elementOf(args[0]) : joinTypes(args);

const FUNCTIONS = table([
  [BOOL, "builtins.", "all any bool callable hasattr isinstance issubclass"],
  [INT, "builtins.", "hash id int len ord"],
  [STR, "builtins.", "ascii bin chr format hex input oct repr str"],
  [NONE, "builtins.", "delattr print setattr"],
  [([first]) => (isNumber(first) ? first : undefined), "builtins.", "abs"],
  [
    ([first, ...digits]) => (isNumber(first) ? (digits.length > 0 ? first : INT) : undefined),
    "builtins.",
    "round",
  ],
  [extreme, "builtins.", "min max"],
  [
    ([items, ...start]) =>
      isNumber(elementOf(items)) ? joinTypes([elementOf(items), ...start]) : undefined,
    "builtins.",
    "sum",
  ],
  [
    (args) => (args.length === 0 ? EMPTY_LIST : listOf(elementOf(args[0]))),
    "builtins.",
    "list sorted",
  ],
  [
    (args) => (args.length === 0 ? EMPTY_SET : generic(builtin("set"), elementOf(args[0]))),
    "builtins.",
    "set",
  ],
  [([items]) => generic(builtin("frozenset"), elementOf(items)), "builtins.", "frozenset"],
  [([items]) => generic(builtin("tuple"), elementOf(items), ELLIPSIS), "builtins.", "tuple"],
  [([items]) => generic(abc("Iterator"), elementOf(items)), "builtins.", "iter reversed"],
  [generic(builtin("dict"), undefined, undefined), "builtins.", "dict"],
  [listOf(STR), "builtins.", "dir"],
  [
    (args) => (args.length === 1 && args[0] ? generic(builtin("type"), args[0]) : undefined),
    "builtins.",
    "type",
  ],
  [([first]) => first, "copy.", "copy deepcopy"],
  [BOOL, "os.path.", "exists lexists isabs isdir isfile islink ismount samefile"],
  [
    pathOf,
    "os.path.",
    "abspath basename dirname expanduser expandvars join normcase normpath realpath relpath",
  ],
  [pathOf, "", "os.fspath posixpath.join posixpath.normpath ntpath.join ntpath.normpath"],
  [(args) => generic(builtin("tuple"), pathOf(args), pathOf(args)), "os.path.", "splitext"],
  [(args) => joinTypes([STR, args.length > 1 ? args[1] : NONE]), "os.", "environ.get"],
  [STR, "", "gettext.gettext gettext.ngettext email.utils.formatdate email.utils.format_datetime"],
  [INT, "", "subprocess.call struct.calcsize zlib.crc32 zlib.adler32"],
  [INT, "os.", "getpid path.getsize"],
  [STR, "os.", "getcwd fsdecode"],
  [BYTES, "os.", "urandom fsencode"],
  [
    BOOL,
    "inspect.",
    "isclass isfunction ismethod ismodule isawaitable iscoroutine iscoroutinefunction isgenerator isgeneratorfunction",
  ],
  [FLOAT, "time.", "time monotonic perf_counter process_time"],
  [
    FLOAT,
    "math.",
    "sqrt exp log log2 log10 sin cos tan atan atan2 hypot pow fabs fsum radians degrees",
  ],
  [BOOL, "math.", "isnan isinf isfinite isclose"],
  [FLOAT, "random.", "random uniform"],
  [INT, "random.", "randint randrange getrandbits"],
  [
    STR,
    "",
    "json.dumps textwrap.dedent textwrap.indent textwrap.fill html.escape html.unescape shlex.quote shlex.join time.strftime",
  ],
  [STR, "urllib.parse.", "quote quote_plus unquote unquote_plus urlencode"],
  [
    STR,
    "",
    "traceback.format_exc pprint.pformat unicodedata.normalize platform.system platform.machine platform.python_version",
  ],
  [BYTES, "base64.", "b64encode b64decode urlsafe_b64encode urlsafe_b64decode"],
  [
    BYTES,
    "",
    "struct.pack pickle.dumps zlib.compress zlib.decompress binascii.hexlify binascii.unhexlify",
  ],
  [BOOL, "", "hmac.compare_digest fnmatch.fnmatch keyword.iskeyword"],
  [named("logging", "Logger"), "logging.", "getLogger"],
  [named("uuid", "UUID"), "uuid.", "uuid1 uuid4"],
  [
    named("datetime", "datetime"),
    "datetime.datetime.",
    "now utcnow fromtimestamp fromisoformat strptime",
  ],
  [([pattern]) => generic(named("re", "Pattern"), textOf(pattern)), "re.", "compile"],
  [([pattern]) => textOf(pattern), "re.", "sub escape"],
  [
    ([pattern]) => optional(generic(named("re", "Match"), textOf(pattern))),
    "re.",
    "match search fullmatch",
  ],
]);

const VALUES = table([
  [
    STR,
    "",
    "os.sep os.linesep os.pathsep os.devnull os.name os.path.sep sys.platform sys.executable sys.version sys.prefix",
  ],
  [
    STR,
    "string.",
    "ascii_letters ascii_lowercase ascii_uppercase digits hexdigits punctuation whitespace printable",
  ],
  [INT, "", "sys.maxsize sys.maxunicode sys.hexversion"],
  [FLOAT, "math.", "pi e tau inf nan"],
  [generic(builtin("tuple"), undefined, ELLIPSIS), "", "sys.version_info"],
]);

const same: Rule = (_, receiver) => builtin(builtinClass(receiver));
const TEXT_METHODS: [Rule, string][] = [
  [
    same,
    "capitalize casefold center expandtabs format format_map join ljust lower lstrip removeprefix removesuffix replace rjust rstrip strip swapcase title translate upper zfill",
  ],
  [INT, "count find index rfind rindex"],
  [(_, text) => listOf(textOf(text)), "split rsplit splitlines"],
  [
    (_, text) => generic(builtin("tuple"), textOf(text), textOf(text), textOf(text)),
    "partition rpartition",
  ],
];

const METHODS = table([
  ...["str", "bytes"].flatMap((name) =>
    TEXT_METHODS.map(([rule, names]): [Rule, string, string] => [rule, `builtins.${name}.`, names]),
  ),
  [BYTES, "builtins.", "str.encode int.to_bytes"],
  [STR, "builtins.", "bytes.decode bytes.hex bytearray.decode"],
  [INT, "builtins.", "int.bit_length list.count list.index tuple.count tuple.index"],
  [
    NONE,
    "builtins.",
    "list.append list.extend list.insert list.remove list.clear list.sort set.add set.discard set.clear dict.clear dict.update",
  ],
  [(_, items) => items, "builtins.", "list.copy set.copy dict.copy"],
  [(_, items) => argumentOf(items, 0), "builtins.", "list.pop set.pop"],
  [
    BOOL,
    "builtins.",
    "set.issubset set.issuperset set.isdisjoint frozenset.issubset frozenset.issuperset frozenset.isdisjoint",
  ],
  [
    (args, map) => joinTypes([argumentOf(map, 1), args.length > 1 ? args[1] : NONE]),
    "mapping.",
    "get",
  ],
  [(args, map) => joinTypes([argumentOf(map, 1), ...args.slice(1)]), "mapping.", "pop"],
  [(_, pattern) => argumentOf(pattern, 0), "re.Pattern.", "sub"],
  [
    (_, pattern) => optional(generic(named("re", "Match"), argumentOf(pattern, 0))),
    "re.Pattern.",
    "match search fullmatch",
  ],
  [INT, "re.Match.", "start end"],
  [STR, "", "io.StringIO.getvalue pathlib.Path.read_text pathlib.Path.as_posix"],
  [BYTES, "", "io.BytesIO.getvalue pathlib.Path.read_bytes"],
  [
    BOOL,
    "",
    "pathlib.Path.exists pathlib.Path.is_dir pathlib.Path.is_file threading.Event.is_set asyncio.Event.is_set",
  ],
  [FLOAT, "datetime.", "timedelta.total_seconds datetime.timestamp"],
  [
    BOOL,
    "any.",
    "startswith endswith isdigit isalpha isalnum isspace isupper islower isidentifier isatty __contains__",
  ],
  [STR, "any.", "hexdigest isoformat strftime __repr__ __str__"],
  [INT, "any.", "__len__ __hash__"],
]);

/** Named like classes, though type checkers know them as functions or methods. */
const FACTORIES =
  /^(multiprocessing|ctypes|tempfile|xml|typing|typing_extensions|enum|logging\.handlers|curses|tkinter|types)\.|^threading\.(RLock|Lock)$|^(gzip|codecs|csv|hashlib|zlib|sqlite3)\.|^builtins\.(super|property|staticmethod|classmethod|map|filter|zip|enumerate|type)$/;

export function functionResult(name: Name, args: Inferred[]): Inferred {
  const id = headId(name);
  const rule = FUNCTIONS.get(id);
  if (rule) return apply(rule, args, undefined);
  if (!isStandardClass(name)) return undefined;
  const [count = 0] = TYPE_ARGUMENT_COUNTS.get(id) ?? [];
  return count > 0 ? generic(name, ...Array<Inferred>(count).fill(undefined)) : name;
}

export function isStandardClass(name: Name): boolean {
  return (
    isStandardModule(firstPart(name.module)) &&
    looksLikeClass(name) &&
    !FACTORIES.test(headId(name))
  );
}

export const valueType = (name: Name): Inferred => apply(VALUES.get(headId(name)), [], undefined);

export function methodResult(receiver: Inferred, method: string, args: Inferred[]): Inferred {
  const owner = classId(receiver).replace(/^typing\.(Pattern|Match)$/, "re.$1");
  const rule =
    METHODS.get(`${owner}.${method}`) ??
    (isMapping(receiver) ? METHODS.get(`mapping.${method}`) : undefined) ??
    METHODS.get(`any.${method}`);
  return apply(rule, args, receiver);
}

function apply(rule: Rule | undefined, args: Inferred[], receiver: Inferred): Inferred {
  return typeof rule === "function" ? rule(args, receiver) : rule;
}
