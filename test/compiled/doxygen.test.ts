import { spawnSync } from "node:child_process";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { compile, hasBoost } from "../support/compile";
import { Folder, folderWith } from "../support/folder";
import { hasProgram, need, PYTHON, pyrightErrors } from "../support/judges";

const HEADER = String.raw`
#pragma once
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>
#define SCENE_API

/// Where something is.
class AssetPath {};

namespace scene {
using Name = std::string;
typedef std::vector<Name> Names;
template <class T> using Table = std::map<Name, T>;

/// How much to load.
enum class Load {
  All,  ///< Every layer.
  None_,
};

class Base {
public:
  /// Gives a new name.
  void Rename(const Name &to) {}
};

/// A scene, with """quotes""" in its text.
class Stage : public Base {
public:
  typedef std::pair<double, double> Span;
  /// Opens a file.
  Stage(const std::string &file) {}
  /// Finds a layer by position.
  /// \param index counted from \c 0
  /// \return whether it exists
  bool Find(int index) const { return true; }
  /// Finds a layer by name.
  bool Find(const Name &name) const { return true; }
  SCENE_API Names GetNames() const { return {}; }
  /// Lists the layers:
  /// - strong ones
  /// - weak ones
  bool GetLayers(Names *layers, const std::string &from) const { return true; }
  void GetBounds(double &low, double &high) const {}
  bool GetTime(double *time) const { return true; }
  Table<Span> GetSpans() const { return {}; }
  auto GetOwner() const -> std::optional<Name> { return {}; }
  void Visit(std::function<bool(const Stage &)> visitor, const std::set<int> &ids) {}
  void Put(int number) {}
  void Put(const Name &text) {}
  template <class T> T Get(const Name &key) const { return {}; }
  /// Takes two.
  void Changed(int first, int second) {}
  AssetPath Resolve(const std::string &path) const { return {}; }
  /// Its tags.
  Names GetTags() const { return {}; }
  void NotWrapped() {}
};

/// Remembers what was opened.
class LayerCache {
public:
  void Store(const Name &layer);
  void Forget(const Name &layer);
  Names GetKeys() const;
};

class Reader { public: void Open(const Name &source); void Flush(); void Close(); };
class Writer { public: void Open(const Name &target); void Flush(); void Close(); };

/// \defgroup helpers Helpers
/// @{

/// Counts the stages.
inline int CountStages(bool openOnly) { return 0; }
/// @}
}

namespace other {
/// Not this one.
class Stage { public: void Bow(); };
}
`;

const BINDING = `
#include <boost/python.hpp>
#include "scene.h"
using namespace boost::python;
using namespace scene;
template <class Result, class... Rest> Result any(Stage &, Rest...) { return Result(); }
BOOST_PYTHON_MODULE(_scene) {
  enum_<Load>("Load").value("All", Load::All);
  class_<Stage>("Stage", init<std::string>())
    .def("Rename", any<void, std::string>)
    .def("Find", any<bool, int>)
    .def("Find", any<bool, std::string>)
    .def("GetNames", any<tuple>)
    .def("GetLayers", any<list, std::string>)
    .def("GetBounds", any<tuple>)
    .def("GetTime", any<object>)
    .def("GetSpans", any<dict>)
    .def("get_owner", any<object>)
    .def("Visit", any<void, object, object>)
    .def("Put", any<void, object>)
    .def("Get", any<object, std::string>)
    .def("Changed", any<void, int>)
    .def("Resolve", any<object, std::string>)
    .add_property("tags", any<list>);
  class_<LayerCache>("Memory")
    .def("Store", any<void, std::string>)
    .def("Forget", any<void, std::string>)
    .def("GetKeys", any<list>);
  class_<Reader>("Stream")
    .def("Open", any<void, std::string>)
    .def("Flush", any<void>)
    .def("Close", any<void>);
  def("count_stages", CountStages);
}
`;

const SIBLING = `
#include <boost/python.hpp>
#include "scene.h"
BOOST_PYTHON_MODULE(_asset) { boost::python::class_<AssetPath>("Path"); }
`;

const isReady = hasBoost() && hasProgram("doxygen");
const folder = new Folder();
const generate = (...args: string[]) =>
  folder.stubwright("generate", "-p", "lib", "--python", PYTHON, ...args);
let stub = "";

beforeAll(() => {
  if (!isReady) return;
  folder.write({
    "scene.h": HEADER,
    "lib/__init__.py": "",
    Doxyfile:
      "INPUT=scene.h\nGENERATE_XML=YES\nGENERATE_HTML=NO\nGENERATE_LATEX=NO\nCREATE_SUBDIRS=YES",
    "stubwright.toml": '[implicit_conversions]\nstr = "lib.Path"',
  });
  compile("boost", "lib._scene", BINDING, folder.root, { "scene.h": HEADER });
  compile("boost", "lib._asset", SIBLING, folder.root, { "scene.h": HEADER });
  spawnSync("doxygen", { cwd: folder.root });
  expect(generate("--doxygen", "xml", "-o", "out")).toMatchObject({ code: 0 });
  stub = folder.read("out/lib/_scene.pyi");
});
beforeEach((context) => need(context, isReady, "Boost.Python and doxygen"));
afterAll(() => folder.remove());

test("types come from the headers, and a doubtful match adds none", () => {
  folder.write({
    "out/use.py": `
      from typing import assert_type
      from lib._asset import Path
      from lib._scene import Stage

      stage = Stage("a")
      assert_type(stage.GetNames(), tuple[str, ...])
      assert_type(stage.GetLayers("a"), list[str])
      assert_type(stage.GetBounds(), tuple[float, float])
      assert_type(stage.GetSpans(), dict[str, tuple[float, float]])
      assert_type(stage.get_owner(), str | None)
      assert_type(stage.Resolve(Path()), Path)
      assert_type(stage.tags, list[str])
      stage.Visit(lambda inner: inner.Find(1), {1})
      stage.Visit(3, {1})  # pyright: ignore
      stage.Find(index=1)  # pyright: ignore
      stage.NotWrapped()  # pyright: ignore
    `,
  });
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  expect(stub).toContain("def Open(self, arg2: str | Path, /) -> None: ...");
  expect(stub).toContain("def GetTime(self): ...");
  expect(stub).toContain("def Put(self, arg2, /) -> None: ...");
  expect(stub).toContain("def Get(self, key: str | Path, /): ...");
  expect(stub).toContain("def Changed(self, arg2: int, /) -> None: ...");
});

test.each([
  [
    "an overload",
    /index: int, \/\) -> bool:\s+"""Finds a layer by position\.\s+:param index: counted from `0`\s+:returns: whether it exists/,
  ],
  ["the other overload", /name: str \| Path, \/\) -> bool:\s+"""Finds a layer by name\."""/],
  ["a constructor", /__init__\(self, file: .*\s+"""Opens a file/],
  ["an inherited method", /Rename\(self, to: .*\s+"""Gives a new name/],
  ["a list", /from_: .*\s+"""Lists the layers:\n\n\s+- strong ones\n\s+- weak ones/],
  ["a property", /def tags.*\s+"""Its tags/],
  ["a function in a group", /count_stages\(openOnly: bool, \/\) -> int:\s+"""Counts the stages/],
  ["the right class of two", /class Stage.*\s+.*A scene, with/],
  ["a renamed class", /class Memory.*\s+"""Remembers what[^]*Forget\(self, layer: /],
  ["an enumerator", /How much to load[^]*Every layer/],
])("%s has its own text", (_, wanted) => {
  expect(stub).toMatch(wanted);
});

const INDEX = (id: string) =>
  `<doxygenindex>\n<compound refid="${id}" kind="class"><name>Stage</name></compound></doxygenindex>`;

test.each([
  [{}, /this folder has no index\.xml/],
  [{ "index.xml": "<html/>" }, /index\.xml:1:1: bad-description .*<doxygenindex>/],
  [{ "index.xml": INDEX("../secret") }, /index\.xml:2:1: bad-description "\.\.\/secret" cannot be/],
  [{ "index.xml": INDEX("stage") }, /stage\.xml.* unreadable/],
  [
    { "index.xml": INDEX("stage"), "stage.xml": "<doxygen>\n<a></b>" },
    /stage\.xml:2:8: bad-description/,
  ],
])("a broken description changes no stub: %j", (files, wanted) => {
  const { code, said } = generate("--doxygen", folderWith(files).root, "-o", "out");
  expect(said).toMatch(wanted);
  expect(code).toBe(2);
  expect(folder.read("out/lib/_scene.pyi")).toBe(stub);
});
