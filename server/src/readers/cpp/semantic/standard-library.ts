import { SourceFile } from "../syntax/tokens";

/** What a compiler defines. It is the same on every machine, so that a stub is too. */
export const COMPILER = new SourceFile(
  "<compiler>",
  `
#define __GNUC__ 13
#define __linux__ 1
#define __STDC__ 1
#define __STDC_VERSION__ 201710L
#define __has_include(name) 1
#define __attribute__(...)
#define __declspec(...)
#define __extension__
#define __restrict
#define __restrict__
#define __inline inline
#define __inline__ inline
#define __forceinline inline
#define __cdecl
#define __stdcall
#define _Pragma(text)
#define alignas(...)
#define register
#define assert(...)
#define static_assert(...)
#define offsetof(type, field) 0
#define CHAR_BIT 8
#define INT_MIN (-2147483648)
#define INT_MAX 2147483647
#define UINT_MAX 4294967295U
`,
);

/** The grammar is that of C++, whose keywords C code may use as names. */
export const PLAIN_C = new SourceFile(
  "<C>",
  "new delete class this template namespace operator private public protected try catch throw using virtual friend typename explicit export mutable concept requires and or not xor"
    .split(" ")
    .map((word) => `#define ${word} ${word}_\n`)
    .join(""),
);

/** The parts of the C++ library that the result of a lambda often comes from. */
export const STANDARD_LIBRARY = new SourceFile(
  "<standard library>",
  `
#define __cplusplus 202002L
#define EIGEN_MAKE_ALIGNED_OPERATOR_NEW
#define STD_SIZED size_t size() const; bool empty() const;
#define STD_RANGE(T) STD_SIZED using value_type = T; using size_type = size_t; using reference = T&; \\
  using const_reference = const T&; using difference_type = ptrdiff_t; using iterator = T*; \\
  using const_iterator = T*; T* begin() const; T* end() const; T* cbegin() const; T* cend() const; \\
  T* rbegin() const; T* rend() const; void clear();
#define STD_LIST(name) template <class T, class... R> struct name { STD_RANGE(T) \\
  T& at(size_t) const; T& operator[](size_t) const; T& front() const; T& back() const; T* data() const; \\
  void push_back(T); };
#define STD_SET(name) template <class T, class... R> struct name { STD_RANGE(T) \\
  size_t count(T) const; bool contains(T) const; T* find(T) const; };
#define STD_MAP(name) template <class K, class V, class... R> struct name { using entry = pair<K, V>; \\
  STD_RANGE(entry) using key_type = K; using mapped_type = V; V& at(K) const; V& operator[](K); \\
  size_t count(K) const; bool contains(K) const; entry* find(K) const; };
#define STD_POINTER(name) template <class T, class... R> struct name { using element_type = T; \\
  T* get() const; T* release(); T& operator*() const; T* operator->() const; };
#define STD_TEXT(name) struct name { STD_RANGE(char) const char* c_str() const; const char* data() const; \\
  size_t length() const; name substr(size_t, size_t = 0) const; size_t find(...) const; \\
  char operator[](size_t) const; char at(size_t) const; int compare(...) const; };
#define STD_SAME(name) template <class T> struct name { using type = T; }; template <class T> using name##_t = T;
#define STD_TRAIT(name) template <class T> struct name { static const bool value = false; }; \\
  template <class T> const bool name##_v = name<T>::value;
#define STD_HAS(name, T) template <> struct name<T> { static const bool value = true; };
#define STD_MATH(name) double name(double, ...);
namespace std {
template <class A, class B> struct pair { using first_type = A; using second_type = B; A first; B second; };
template <class... T> struct tuple;
template <class... T> struct variant;
template <class T> struct initializer_list;
template <class T> struct function;
template <class R, class... A> struct function<R(A...)> { R operator()(...) const; };
template <class T> struct complex { T real() const; T imag() const; };
template <class T> struct optional { T& value() const; T value_or(T) const; bool has_value() const;
  T& operator*() const; T* operator->() const; };
template <class T> struct reference_wrapper { T& get() const; };
template <class T> struct hash { size_t operator()(T) const; };
template <class T> struct numeric_limits { static T min(); static T max(); static T lowest();
  static T epsilon(); static T infinity(); static T quiet_NaN(); };
STD_LIST(vector) STD_LIST(array) STD_LIST(deque) STD_LIST(list) STD_LIST(valarray) STD_LIST(span)
STD_SET(set) STD_SET(unordered_set) STD_MAP(map) STD_MAP(unordered_map)
STD_POINTER(shared_ptr) STD_POINTER(unique_ptr)
template <class T> struct enable_shared_from_this { shared_ptr<T> shared_from_this(); };
STD_TEXT(string) STD_TEXT(wstring) STD_TEXT(string_view)
struct stringstream { string str() const; };
struct ostringstream { string str() const; };
struct monostate;
struct nullopt_t;
const nullopt_t nullopt = nullptr;
STD_SAME(decay) STD_SAME(remove_cv) STD_SAME(remove_const) STD_SAME(remove_reference) STD_SAME(remove_cvref)
template <class T> struct underlying_type { using type = int; };
template <class T> using underlying_type_t = int;
template <bool C, class T = void> struct enable_if { using type = T; };
template <bool C, class T = void> using enable_if_t = T;
template <bool C, class A, class B> struct conditional;
template <class A, class B> struct conditional<true, A, B> { using type = A; };
template <class A, class B> struct conditional<false, A, B> { using type = B; };
template <bool C, class A, class B> using conditional_t = typename conditional<C, A, B>::type;
template <class A, class B> struct is_same { static const bool value = false; };
template <class A> struct is_same<A, A> { static const bool value = true; };
template <class A, class B> const bool is_same_v = is_same<A, B>::value;
STD_TRAIT(is_floating_point) STD_HAS(is_floating_point, float) STD_HAS(is_floating_point, double)
#define STD_INTEGERS(name) STD_HAS(name, int) STD_HAS(name, long) STD_HAS(name, long long) STD_HAS(name, short) \\
  STD_HAS(name, char) STD_HAS(name, bool) STD_HAS(name, unsigned) STD_HAS(name, unsigned long) STD_HAS(name, size_t) \\
  STD_HAS(name, unsigned char) STD_HAS(name, unsigned short) STD_HAS(name, unsigned long long) \\
  STD_HAS(name, int8_t) STD_HAS(name, int16_t) STD_HAS(name, int32_t) STD_HAS(name, int64_t) \\
  STD_HAS(name, uint8_t) STD_HAS(name, uint16_t) STD_HAS(name, uint32_t) STD_HAS(name, uint64_t)
STD_TRAIT(is_integral) STD_INTEGERS(is_integral)
STD_TRAIT(is_arithmetic) STD_INTEGERS(is_arithmetic) STD_HAS(is_arithmetic, float) STD_HAS(is_arithmetic, double)
#define STD_COMPARER(name) template <class T> struct name { bool operator()(T, T other) const; };
STD_COMPARER(less) STD_COMPARER(less_equal) STD_COMPARER(greater) STD_COMPARER(greater_equal)
STD_COMPARER(equal_to) STD_COMPARER(not_equal_to)
namespace chrono {
template <class... T> struct duration;
template <class Clock, class... T> struct time_point;
using hours = duration<>; using minutes = duration<>; using seconds = duration<>;
using milliseconds = duration<>; using microseconds = duration<>; using nanoseconds = duration<>;
#define STD_CLOCK(name) struct name { using duration = chrono::duration<>; \\
  using time_point = chrono::time_point<name>; static time_point now(); };
STD_CLOCK(system_clock) STD_CLOCK(steady_clock)
using high_resolution_clock = system_clock;
}
namespace filesystem { struct path { std::string string() const; }; }
struct true_type { static const bool value = true; };
struct false_type { static const bool value = false; };
template <class T> T&& move(T&&);
template <class T> T&& forward(T&&);
template <class T> T declval();
template <class T> T min(T, T);
template <class T> T max(T, T);
template <class T> T abs(T);
template <class... T> tuple<T...> make_tuple(T...);
template <class... T> tuple<T...> tie(T&...);
template <class A, class B> pair<A, B> make_pair(A, B);
template <class T> optional<T> make_optional(T);
template <class T> shared_ptr<T> make_shared(...);
template <class T> unique_ptr<T> make_unique(...);
template <class T> auto begin(T& range) { return range.begin(); }
template <class T> auto end(T& range) { return range.end(); }
ptrdiff_t distance(...);
string to_string(...);
string format(...);
STD_MATH(sqrt) STD_MATH(pow) STD_MATH(exp) STD_MATH(log) STD_MATH(sin) STD_MATH(cos) STD_MATH(fabs)
}
const double NAN, INFINITY, HUGE_VAL, M_PI;
`,
);
