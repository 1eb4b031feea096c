import type { Value } from "../../cpp/semantic/value";

// The Python types that the functions of the C API make, take and test for.

/** What `PyLong_FromLong` and its like make. */
export function typeMadeBy(name: string): string | undefined {
  const family =
    /^_?Py([A-Z][A-Za-z]+)_(?:From|New$|Pack$|Decode|Concat$|Join$|Format$|Substring$|Replace$|InternFrom|GetSlice$|Copy$)/.exec(
      name,
    )?.[1];
  return MAKERS.get(name) ?? FAMILIES.get(family ?? "");
}

/** What a function of the C API demands of its first argument: `PyLong_AsLong`, `PyList_Check`. */
export function typeDemandedBy(name: string): string | undefined {
  const family = /^Py([A-Za-z]+)_Check(?:Exact)?$/.exec(name)?.[1];
  if (family) return CHECKED.get(family) ?? FAMILIES.get(family);
  if (/^PyLong_As(?!Double|VoidPtr)|^PyNumber_(?:AsSsize_t|Index)$/.test(name)) return "int";
  if (/^PyUnicode_As(?:UTF8|Encoded|ASCII|WideChar)/.test(name)) return "str";
  return CONVERTERS.get(name);
}

/** The class that `&PyList_Type` stands for. */
export function builtinClass(value: Value | undefined): string | undefined {
  const family = /^Py([A-Za-z]+)_Type$/.exec(value?.external?.name ?? "")?.[1];
  return family === "BaseObject" ? "object" : FAMILIES.get(family ?? "");
}

export const READABLE_BUFFER = "_typeshed.ReadableBuffer";

/** The objects that have a name in C. */
export const SINGLETONS = new Map([
  ["Py_None", "None"],
  ["Py_True", "bool"],
  ["Py_False", "bool"],
]);

/** Each gives back its first argument. */
export const isIdentity = (name: string): boolean =>
  /^_?Py_X?NewRef$|^PyObject_SelfIter$/.test(name);

const FAMILIES = new Map(
  Object.entries({
    ...{
      Long: "int",
      Float: "float",
      Bool: "bool",
      Complex: "complex",
      Unicode: "str",
      Bytes: "bytes",
    },
    ...{
      ByteArray: "bytearray",
      MemoryView: "memoryview",
      List: "list",
      Tuple: "tuple",
      Dict: "dict",
    },
    ...{ Set: "set", FrozenSet: "frozenset", Slice: "slice", Type: "type", Array: "numpy.ndarray" },
    ...{ Date: "datetime.date", DateTime: "datetime.datetime", Time: "datetime.time" },
    ...{ Delta: "datetime.timedelta", Capsule: "typing_extensions.CapsuleType" },
  }),
);

/** Entries that give one type to several names. */
export const typedAs = (type: string, names: string): [string, string][] =>
  names.split(" ").map((name) => [name, type]);

const MAKERS = new Map([
  ...typedAs(
    "str",
    "PyObject_Str PyObject_Repr PyObject_ASCII PyUnicodeWriter_Finish _PyUnicodeWriter_Finish",
  ),
  ...typedAs(
    "bytes",
    "PyObject_Bytes PyUnicode_AsUTF8String PyUnicode_AsASCIIString PyUnicode_AsLatin1String",
  ),
  ...typedAs(
    "bytes",
    "PyUnicode_AsEncodedString PyUnicode_EncodeFSDefault PyBytesWriter_Finish PyBytesWriter_FinishWithSize",
  ),
  ...typedAs("int", "PyNumber_Long PyNumber_Index"),
  ...typedAs("float", "PyNumber_Float"),
  ...typedAs("list", "PySequence_List PyDict_Keys PyDict_Values PyDict_Items PyUnicode_Split"),
  ...typedAs("tuple", "PySequence_Tuple PyList_AsTuple"),
  ...typedAs(
    "numpy.ndarray",
    "PyArray_SimpleNew PyArray_SimpleNewFromData PyArray_ZEROS PyArray_EMPTY PyArray_Zeros PyArray_Empty",
  ),
]);

const CHECKED = new Map(
  Object.entries({
    Callable: "collections.abc.Callable",
    Index: "typing.SupportsIndex",
    AnySet: "set | frozenset",
  }),
);

const CONVERTERS = new Map([
  ["PyFloat_AsDouble", "float"],
  ["PyCapsule_GetPointer", "typing_extensions.CapsuleType"],
  ...typedAs("bytes", "PyBytes_AsString PyBytes_AsStringAndSize"),
  ...typedAs(READABLE_BUFFER, "PyObject_GetBuffer PyObject_CheckBuffer"),
  ...typedAs("_typeshed.StrOrBytesPath", "PyUnicode_FSConverter PyUnicode_FSDecoder PyOS_FSPath"),
]);
