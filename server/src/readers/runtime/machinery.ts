/** Whether a binding system or the interpreter made this member for its own use. */
export const isMachinery = (name: string): boolean => PREFIXES.test(name) || NAMES.has(name);

/** Whether this is the full name of a class that pybind11, nanobind or Boost.Python has for itself. */
export const isBindingClass = (id: string): boolean =>
  /^(?:pybind11_builtins|nanobind|[\w.]*Boost\.Python)\./.test(id);

const PREFIXES =
  /^(?:_pybind11_conduit|__pybind11_|__pyx_|__nb_|__swig_|SWIG_Py|__MFB_|_abc_|__dataclass_)/;

const NAMES = new Set(
  `__entries __instance_size__ __safe_for_unpickling__ __getstate_manages_dict__ __test__
  __reduce_cython__ __setstate_cython__ __orig_bases__ __parameters__ __type_params__ __slots__
  __vectorcalloffset__ __dictoffset__ __weaklistoffset__ __classdictcell__ __class__
  __signature__ __text_signature__`.split(/\s+/),
);
