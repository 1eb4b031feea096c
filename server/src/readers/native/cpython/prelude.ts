import { SourceFile } from "../../cpp/syntax/tokens";

export const METH = {
  VARARGS: 1,
  KEYWORDS: 2,
  NOARGS: 4,
  O: 8,
  CLASS: 16,
  STATIC: 32,
  COEXIST: 64,
  FASTCALL: 128,
  METHOD: 512,
} as const;
export const DISALLOW_INSTANTIATION = 1 << 7;
export const READONLY = 1;

/** In the order of their codes. A gap is a code that has no name. */
const MEMBER_TYPES =
  "SHORT INT LONG FLOAT DOUBLE STRING OBJECT CHAR BYTE UBYTE USHORT UINT ULONG STRING_INPLACE BOOL _ OBJECT_EX LONGLONG ULONGLONG PYSSIZET NONE";

const fields = (names: string): string =>
  `void ${names
    .trim()
    .split(/\s+/)
    .map((name) => `*${name}`)
    .join(", ")};`;

/** What a module needs to know of `Python.h`, which is never read. It stands for CPython 3.12. */
export const PYTHON_H = new SourceFile(
  "<Python.h>",
  `
#define Py_PYTHON_H
#define PY_MAJOR_VERSION 3
#define PY_MINOR_VERSION 12
#define PY_MICRO_VERSION 0
#define PY_VERSION_HEX 0x030C00F0
#define Py_PACK_VERSION(major, minor) ((major) << 24 | (minor) << 16)
${Object.entries(METH)
  .map(([name, flag]) => `#define METH_${name} ${flag}`)
  .join("\n")}
${MEMBER_TYPES.split(" ")
  .map((name, code) =>
    ["T", "Py_T", "_Py_T"].map((prefix) => `#define ${prefix}_${name} ${code}\n`).join(""),
  )
  .join("")}
#define READONLY ${READONLY}
#define Py_READONLY ${READONLY}
#define Py_TPFLAGS_DEFAULT 0
#define Py_TPFLAGS_BASETYPE (1 << 10)
#define Py_TPFLAGS_DISALLOW_INSTANTIATION ${DISALLOW_INSTANTIATION}
${"IMMUTABLETYPE HEAPTYPE HAVE_GC HAVE_VECTORCALL HAVE_FINALIZE HAVE_VERSION_TAG MANAGED_DICT MANAGED_WEAKREF SEQUENCE MAPPING"
  .split(" ")
  .map((name) => `#define Py_TPFLAGS_${name} 0`)
  .join("\n")}
#define PyMODINIT_FUNC PyObject*
#define PyAPI_FUNC(type) type
#define PyAPI_DATA(type) extern type
#define Py_LOCAL(type) static type
#define Py_LOCAL_INLINE(type) static inline type
#define Py_LOCAL_SYMBOL
#define Py_EXPORTED_SYMBOL
#define Py_ALWAYS_INLINE
#define Py_NO_INLINE
#define Py_GCC_ATTRIBUTE(...)
#define Py_DEPRECATED(version)
#define Py_UNUSED(name) unused_##name
#define Py_ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define Py_STRINGIFY(x) #x
#define Py_UNREACHABLE() return NULL
#define _Py_FALLTHROUGH
#define PyDoc_STR(text) text
#define PyDoc_VAR(name) static const char name[]
#define PyDoc_STRVAR(name, text) static const char name[] = text
#define PyObject_HEAD PyObject ob_base;
#define PyObject_VAR_HEAD PyVarObject ob_base;
#define PyObject_HEAD_INIT(type) 0,
#define PyVarObject_HEAD_INIT(type, size) 0,
#define PyModuleDef_HEAD_INIT 0
#define Py_BEGIN_ALLOW_THREADS {
#define Py_END_ALLOW_THREADS }
#define Py_BLOCK_THREADS
#define Py_UNBLOCK_THREADS
#define Py_BEGIN_CRITICAL_SECTION(object) {
#define Py_END_CRITICAL_SECTION() }
#define Py_BEGIN_CRITICAL_SECTION2(first, second) {
#define Py_END_CRITICAL_SECTION2() }
#define Py_RETURN_NONE return Py_None
#define Py_RETURN_TRUE return Py_True
#define Py_RETURN_FALSE return Py_False
#define Py_RETURN_NOTIMPLEMENTED return Py_NotImplemented
#define Py_RETURN_NAN return PyFloat_FromDouble(0)
#define Py_RETURN_INF(sign) return PyFloat_FromDouble(0)
#define Py_RETURN_RICHCOMPARE(left, right, operation) return Py_True
#define Py_CLEAR(variable) (variable = NULL)
#define Py_SETREF(variable, value) (variable = value)
#define Py_XSETREF(variable, value) (variable = value)
#define _PyCFunction_CAST(function) function
#define _PyObject_CAST(object) object
#define PyObject_New(type, object) _PyObject_New(object)
#define PyObject_NEW(type, object) _PyObject_New(object)
#define PyObject_NewVar(type, object, size) _PyObject_New(object)
#define PyObject_GC_New(type, object) _PyObject_New(object)
#define PyObject_GC_NewVar(type, object, size) _PyObject_New(object)
#define PyMem_New(type, count) PyMem_Malloc(count)
#define va_arg(list, type) 0
#define PyModule_AddIntMacro(module, name) PyModule_AddIntConstant(module, #name, name)
#define PyModule_AddStringMacro(module, name) PyModule_AddStringConstant(module, #name, name)
#define import_array()
#define import_umath()
#define PyDateTime_IMPORT
struct PyObject;
struct PyMethodDef { ${fields("ml_name ml_meth ml_flags ml_doc")} };
struct PyMemberDef { ${fields("name type offset flags doc")} };
struct PyGetSetDef { ${fields("name get set doc closure")} };
struct PyModuleDef { ${fields("m_base m_name m_doc m_size m_methods m_slots m_traverse m_clear m_free")} };
struct PyModuleDef_Slot { ${fields("slot value")} };
struct PyType_Slot { ${fields("slot pfunc")} };
struct PyType_Spec { ${fields("name basicsize itemsize flags slots")} };
struct PyStructSequence_Field { ${fields("name doc")} };
struct PyStructSequence_Desc { ${fields("name doc fields n_in_sequence")} };
struct PyAsyncMethods { ${fields("am_await am_aiter am_anext am_send")} };
struct PyBufferProcs { ${fields("bf_getbuffer bf_releasebuffer")} };
struct PyMappingMethods { ${fields("mp_length mp_subscript mp_ass_subscript")} };
struct PySequenceMethods { ${fields(`sq_length sq_concat sq_repeat sq_item was_sq_slice sq_ass_item
  was_sq_ass_slice sq_contains sq_inplace_concat sq_inplace_repeat`)} };
struct PyNumberMethods { ${fields(`nb_add nb_subtract nb_multiply nb_remainder nb_divmod nb_power
  nb_negative nb_positive nb_absolute nb_bool nb_invert nb_lshift nb_rshift nb_and nb_xor nb_or nb_int
  nb_reserved nb_float nb_inplace_add nb_inplace_subtract nb_inplace_multiply nb_inplace_remainder
  nb_inplace_power nb_inplace_lshift nb_inplace_rshift nb_inplace_and nb_inplace_xor nb_inplace_or
  nb_floor_divide nb_true_divide nb_inplace_floor_divide nb_inplace_true_divide nb_index
  nb_matrix_multiply nb_inplace_matrix_multiply`)} };
struct PyTypeObject { ${fields(`ob_base tp_name tp_basicsize tp_itemsize tp_dealloc tp_vectorcall_offset
  tp_getattr tp_setattr tp_as_async tp_repr tp_as_number tp_as_sequence tp_as_mapping tp_hash tp_call
  tp_str tp_getattro tp_setattro tp_as_buffer tp_flags tp_doc tp_traverse tp_clear tp_richcompare
  tp_weaklistoffset tp_iter tp_iternext tp_methods tp_members tp_getset tp_base tp_dict tp_descr_get
  tp_descr_set tp_dictoffset tp_init tp_alloc tp_new tp_free tp_is_gc tp_bases`)} };
`,
);
