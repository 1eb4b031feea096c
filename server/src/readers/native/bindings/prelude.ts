import { SourceFile } from "../../cpp/syntax/tokens";

/** The functions that `PYBIND11_MODULE` and `NB_MODULE` define start with these. */
export const ENTRY_PREFIXES = {
  pybind11: "pybind11_module_",
  nanobind: "nanobind_module_",
} as const;

const FEATURES = [
  ..."CPP14 CPP17 CPP20".split(" "),
  ..."NATIVE_ENUM OPTIONAL VARIANT FILESYSTEM STRING_VIEW U8STRING SPAN"
    .split(" ")
    .map((name) => `HAS_${name}`),
];

/**
 * What a binding needs to know of pybind11, nanobind and Eigen, whose own headers are never read.
 * A name that is only declared here gets its meaning from `library.ts`.
 */
export const BINDING_LIBRARIES = new SourceFile(
  "<binding libraries>",
  String.raw`
#define PYBIND11_VERSION_MAJOR 3
#define PYBIND11_VERSION_MINOR 0
#define PYBIND11_VERSION_HEX 0x03000000
${FEATURES.map((name) => `#define PYBIND11_${name} 1`).join("\n")}
#define PYBIND11_CONSTINIT
#define PYBIND11_WARNING_PUSH
#define PYBIND11_WARNING_POP
${["GCC", "CLANG", "MSVC", "INTEL"].map((name) => `#define PYBIND11_WARNING_DISABLE_${name}(name)`).join("\n")}
#define NB_IMPORT
#define NB_VERSION_MAJOR 2
#define NB_VERSION_MINOR 9
#define PYBIND11_NAMESPACE pybind11
#define NB_NAMESPACE nanobind
#define PYBIND11_NAMESPACE_BEGIN(name) namespace name {
#define PYBIND11_NAMESPACE_END(name) }
#define NAMESPACE_BEGIN(name) namespace name {
#define NAMESPACE_END(name) }
#define PYBIND11_EXPORT
#define PYBIND11_NOINLINE
#define NB_EXPORT
#define NB_INLINE inline
#define PYBIND11_TYPE(...) __VA_ARGS__
#define PYBIND11_STRINGIFY(x) #x
#define PYBIND11_TOSTRING(x) PYBIND11_STRINGIFY(x)
#define NB_STRINGIFY(x) #x
#define NB_TOSTRING(x) NB_STRINGIFY(x)
#define BINDING_JOIN(a, b) a##b
#define PYBIND11_MODULE(name, variable, ...) void BINDING_JOIN(${ENTRY_PREFIXES.pybind11}, name)(::pybind11::module_& variable)
#define PYBIND11_PLUGIN(name) void* BINDING_JOIN(${ENTRY_PREFIXES.pybind11}, name)(::pybind11::module_&)
#define NB_MODULE(name, variable) void BINDING_JOIN(${ENTRY_PREFIXES.nanobind}, name)(::nanobind::module_& variable)
#define BINDING_OPAQUE(library, ...) namespace library { namespace detail { \
  template <> struct type_caster<__VA_ARGS__> : type_caster_base<__VA_ARGS__> {}; } }
#define PYBIND11_MAKE_OPAQUE(...) BINDING_OPAQUE(pybind11, __VA_ARGS__)
#define NB_MAKE_OPAQUE(...) BINDING_OPAQUE(nanobind, __VA_ARGS__)
#define PYBIND11_DECLARE_HOLDER_TYPE(T, holder, ...) namespace pybind11 { namespace detail { \
  template <class T> struct type_caster<holder> : copyable_holder_caster<T> {}; } }
#define PYBIND11_TYPE_CASTER(type, text) static constexpr auto name = text
#define NB_TYPE_CASTER(type, text) static constexpr auto Name = text;
#define NB_TRAMPOLINE(...)
#define PYBIND11_NUMPY_DTYPE(...)

#define BINDING_OBJECT(name) struct name : object {};
#define BINDING_SIZED(name) struct name : object { size_t size() const; object operator[](...) const; };
#define BINDING_COMMON \
  struct object; \
  struct handle { template <class T> T cast() const; object attr(...) const; object operator()(...) const; \
    bool is_none() const; bool is(handle) const; bool equal(handle) const; }; \
  struct object : handle {}; \
  BINDING_SIZED(list) BINDING_SIZED(tuple) BINDING_SIZED(dict) BINDING_SIZED(set) BINDING_SIZED(frozenset) \
  BINDING_SIZED(sequence) BINDING_SIZED(args) BINDING_SIZED(kwargs) BINDING_SIZED(bytes) BINDING_SIZED(bytearray) \
  BINDING_OBJECT(int_) BINDING_OBJECT(float_) BINDING_OBJECT(bool_) BINDING_OBJECT(none) BINDING_OBJECT(slice) \
  BINDING_OBJECT(iterable) BINDING_OBJECT(iterator) BINDING_OBJECT(capsule) BINDING_OBJECT(ellipsis) \
  BINDING_OBJECT(module_) BINDING_OBJECT(memoryview) \
  struct str : object { str format(...) const; const char* c_str() const; }; \
  template <class T, class... Options> struct class_ { using type = T; using Type = T; }; \
  template <class T> struct enum_; template <class T> struct exception; template <class... T> struct init; \
  struct arg; struct arg_v; struct kw_only; struct is_final; struct cpp_function; struct self_t; \
  const self_t self; struct const_t; const const_t const_; \
  void overload_cast(); void cast(); void setattr(); void make_iterator(); void make_key_iterator(); \
  void make_value_iterator(); \
  tuple make_tuple(...); size_t len(handle); str repr(handle); object getattr(...); bool hasattr(...); \
  template <class T> bool isinstance(handle); \
  namespace literals {} \
  namespace detail { template <class T> struct type_caster; template <class... T> struct overload_cast_impl; \
    void const_name(); void _(); void io_name(); void is_comparable(); void is_copyable(); \
    void is_bound(); template <int Kind, class... Map> struct view; }

namespace pybind11 {
BINDING_COMMON
using module = module_;
BINDING_OBJECT(function) BINDING_OBJECT(buffer) BINDING_OBJECT(type) BINDING_OBJECT(dtype) BINDING_SIZED(array)
template <class T, int Flags = 0> struct array_t : array {};
template <class T> struct native_enum;
template <class... T> struct init_alias;
template <class T> struct register_exception;
template <class T> struct register_local_exception;
template <class T> using EigenDRef = Eigen::Ref<T>;
struct pos_only; struct pickle; struct prepend; struct doc; struct arithmetic;
void vectorize(); void method_adaptor();
template <class T> using EigenDMap = Eigen::Ref<T>;
template <class T, class... Options> using classh = class_<T, Options...>;
template <class T> using Args = args;
template <class T> using KWArgs = kwargs;
using ssize_t = ::ssize_t;
using size_t = ::size_t;
template <class T> T reinterpret_borrow(handle);
template <class T> T reinterpret_steal(handle);

template <class V, class... Options> class_<V> bind_vector(handle scope, std::string name, ...) {
  using T = typename V::value_type;
  class_<V> c(scope, name);
  c.def(init<>()).def(init<const V&>()).def(init<iterable>());
  if (detail::is_comparable<T>()) {
    c.def("__eq__", [](V&, V&) -> bool {}).def("__ne__", [](V&, V&) -> bool {});
    c.def("count", [](V&, T) -> int {}, arg("x")).def("remove", [](V&, T) {}, arg("x"));
    c.def("__contains__", [](V&, T) -> bool {}, arg("x"));
  }
  c.def("append", [](V&, T) {}, arg("x")).def("clear", [](V&) {});
  c.def("extend", [](V&, V&) {}, arg("L")).def("extend", [](V&, iterable) {}, arg("L"));
  c.def("insert", [](V&, int, T) {}, arg("i"), arg("x"));
  c.def("pop", [](V&) -> T {}).def("pop", [](V&, int) -> T {}, arg("i"));
  c.def("__setitem__", [](V&, int index, T value) {}).def("__setitem__", [](V&, slice index, V& value) {});
  c.def("__getitem__", [](V&, slice) -> V {}, arg("s")).def("__getitem__", [](V&, int index) -> T {});
  c.def("__delitem__", [](V&, int index) {}).def("__delitem__", [](V&, slice index) {});
  c.def("__iter__", [](V& v) { return make_iterator(v); });
  c.def("__bool__", [](V&) -> bool {}).def("__len__", [](V&) -> int {});
  return c;
}

template <class V> class_<V> add_view(handle scope, const char* name) {
  return class_<V>(scope, name).def("__len__", [](V&) -> int {}).def("__iter__", [](V&) -> iterator {});
}

template <class M, class... Options> class_<M> bind_map(handle scope, std::string name, ...) {
  using K = typename M::key_type;
  using T = typename M::mapped_type;
  class_<M> c(scope, name);
  c.def(init<>()).def("__bool__", [](M&) -> bool {}).def("__len__", [](M&) -> int {});
  c.def("__iter__", [](M& m) { return make_key_iterator(m); });
  using Keys = detail::view<0>;
  using Values = detail::view<1>;
  using Items = detail::view<2>;
  if (!detail::is_bound<Keys>()) {
    add_view<Keys>(scope, "KeysView").def("__contains__", [](Keys&, object key) -> bool {});
    add_view<Values>(scope, "ValuesView");
    add_view<Items>(scope, "ItemsView");
  }
  c.def("keys", [](M&) -> Keys {}).def("values", [](M&) -> Values {}).def("items", [](M&) -> Items {});
  c.def("__getitem__", [](M&, K key) -> T {}).def("__contains__", [](M&, object key) -> bool {});
  c.def("__setitem__", [](M&, K key, T value) {}).def("__delitem__", [](M&, K key) {});
  return c;
}

template <class E> void add_enum_methods(class_<E> c) {
  c.def(init<int>(), arg("value"));
  c.def_property_readonly("name", [](E) -> str {}).def_property_readonly("value", [](E) -> int {});
  c.def("__getstate__", [](E) -> int {}).def("__setstate__", [](E, int state) {});
  c.def("__eq__", [](E, object other) -> bool {}).def("__ne__", [](E, object other) -> bool {});
  c.def("__hash__", [](E) -> int {}).def("__int__", [](E) -> int {}).def("__index__", [](E) -> int {});
}

template <class E> void add_enum_arithmetic(class_<E> c, bool converts) {
  for (auto name : {"__lt__", "__gt__", "__le__", "__ge__"}) c.def(name, [](E, object other) -> bool {});
  if (!converts) return;
  for (auto name : {"__and__", "__rand__", "__or__", "__ror__", "__xor__", "__rxor__"})
    c.def(name, [](E, object other) -> int {});
  c.def("__invert__", [](E) -> int {});
}
}

namespace nanobind {
BINDING_COMMON
BINDING_OBJECT(callable) BINDING_OBJECT(type_object) BINDING_OBJECT(any) BINDING_SIZED(mapping)
template <class... T> struct ndarray { ndarray cast(...); size_t size() const; size_t shape(size_t) const; size_t ndim() const; };
template <class... T> struct typed;
template <class T> struct init_implicit;
template <class T> using DRef = Eigen::Ref<T>;
template <class T> using DRef1 = Eigen::Ref<T>;
template <class T> using DMap = Eigen::Ref<T>;
template <int... N> struct shape;
template <int N> struct ndim;
void type_var(); void type_var_tuple(); void param_spec();
struct sig; struct new_; struct is_arithmetic; struct is_flag; struct for_getter; struct for_setter;
struct numpy; struct pytorch; struct jax; struct tensorflow; struct cupy; struct ro; struct c_contig; struct f_contig;
template <class T = object> T borrow(handle);
template <class T = object> T steal(handle);

template <class V, int Policy = 0> class_<V> bind_vector(handle scope, const char* name, ...) {
  using T = typename V::value_type;
  class_<V> c(scope, name);
  c.def(init<>()).def("__len__", [](V&) -> int {}).def("__bool__", [](V&) -> bool {});
  c.def("__iter__", [](V& v) { return make_iterator(c, "", v); });
  c.def("__getitem__", [](V&, int index) -> T {}).def("clear", [](V&) {});
  if (detail::is_copyable<T>()) {
    c.def(init<const V&>()).def(init<typed<iterable, T>>());
    c.def("append", [](V&, T value) {}).def("insert", [](V&, int index, T value) {});
    c.def("pop", [](V&, int) -> T {}, arg("index") = -1).def("extend", [](V&, V& other) {});
    c.def("__getitem__", [](V&, slice index) -> V {});
    c.def("__setitem__", [](V&, int index, T value) {}).def("__setitem__", [](V&, slice index, V& value) {});
    c.def("__delitem__", [](V&, int index) {}).def("__delitem__", [](V&, slice index) {});
  }
  if (detail::is_comparable<T>()) {
    c.def("__eq__", [](V&, V& other) -> bool {}).def("__ne__", [](V&, V& other) -> bool {});
    c.def("__contains__", [](V&, T value) -> bool {}).def("__contains__", [](V&, handle value) -> bool {});
    c.def("count", [](V&, T value) -> int {}).def("remove", [](V&, T value) {});
  }
  return c;
}

template <class V, class T> class_<V> add_view(handle scope, const char* name) {
  return class_<V>(scope, name).def("__len__", [](V&) -> int {}).def("__iter__", [](V&) -> typed<iterator, T> {});
}

template <class M, int Policy = 0> class_<M> bind_map(handle scope, const char* name, ...) {
  using K = typename M::key_type;
  using T = typename M::mapped_type;
  class_<M> c(scope, name);
  c.def(init<>()).def(init<const M&>()).def(init<typed<dict, K, T>>());
  c.def("__len__", [](M&) -> int {}).def("__bool__", [](M&) -> bool {});
  c.def("__contains__", [](M&, K key) -> bool {}).def("__contains__", [](M&, handle key) -> bool {});
  c.def("__iter__", [](M& m) { return make_key_iterator(c, "", m); });
  c.def("__getitem__", [](M&, K key) -> T {}).def("__delitem__", [](M&, K key) {});
  c.def("__setitem__", [](M&, K key, T value) {});
  c.def("clear", [](M&) {}).def("update", [](M&, M& other) {});
  if (detail::is_comparable<M>())
    c.def("__eq__", [](M&, M& other) -> bool {}).def("__ne__", [](M&, M& other) -> bool {});
  using Keys = detail::view<0, M>;
  using Values = detail::view<1, M>;
  using Items = detail::view<2, M>;
  add_view<Items, std::pair<K, T>>(c, "ItemView");
  add_view<Keys, K>(c, "KeyView").def("__contains__", [](Keys&, K key) -> bool {})
    .def("__contains__", [](Keys&, handle key) -> bool {});
  add_view<Values, T>(c, "ValueView");
  c.def("keys", [](M&) -> Keys {}).def("values", [](M&) -> Values {}).def("items", [](M&) -> Items {});
  return c;
}
}

#define EIGEN_SIZED(T, t, n, N) using Matrix##n##t = Matrix<T, N, N>; using Vector##n##t = Matrix<T, N, 1>; \
  using RowVector##n##t = Matrix<T, 1, N>; using Array##n##t = Matrix<T, N, 1>; using Array##n##n##t = Matrix<T, N, N>;
#define EIGEN_PARTLY(T, t, n) using Matrix##n##X##t = Matrix<T, n, -1>; using MatrixX##n##t = Matrix<T, -1, n>;
#define EIGEN_TYPES(T, t) EIGEN_SIZED(T, t, 2, 2) EIGEN_SIZED(T, t, 3, 3) EIGEN_SIZED(T, t, 4, 4) \
  EIGEN_SIZED(T, t, X, -1) EIGEN_PARTLY(T, t, 2) EIGEN_PARTLY(T, t, 3) EIGEN_PARTLY(T, t, 4)
namespace Eigen {
const int Dynamic = -1, ColMajor = 0, RowMajor = 1, AutoAlign = 0, DontAlign = 2;
using Index = ptrdiff_t;
template <class T, int Rows, int Columns, int Options = 0, int... Limits> struct Matrix { using Scalar = T;
  Index rows() const; Index cols() const; Index size() const; T& operator()(int, int = 0) const; T& operator[](int) const; };
template <class T, int Rows, int Columns, int Options = 0, int... Limits> using Array = Matrix<T, Rows, Columns, Options>;
template <class T, int Size> using Vector = Matrix<T, Size, 1>;
template <class T> using VectorX = Matrix<T, -1, 1>;
template <class T> using MatrixX = Matrix<T, -1, -1>;
template <class T, class... Options> struct Ref : T {};
template <class T, class... Options> struct Map : T {};
template <class T, int Options = 0, class... Rest> struct SparseMatrix;
template <class T, int Rank, int... Options> struct Tensor;
template <class T, class... Options> using TensorMap = T;
template <class T> using TensorRef = T;
template <class T, class... Options> using Block = Ref<T>;
EIGEN_TYPES(double, d) EIGEN_TYPES(float, f) EIGEN_TYPES(int, i)
EIGEN_TYPES(std::complex<double>, cd) EIGEN_TYPES(std::complex<float>, cf)
}
`,
);
