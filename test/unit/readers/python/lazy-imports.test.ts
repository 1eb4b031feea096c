import { expect, test } from "vitest";
import { stubsOf } from "../../../support/engine";

const stubOf = async (source: string) =>
  (await stubsOf({ "p/__init__.py": source, "p/saw.py": "class Saw: ..." }))["p/__init__.pyi"];

const SAW = "from .saw import Saw as Saw\n";

test.for([
  [
    "lazy_loader",
    `
    import lazy_loader as lazy
    __getattr__, __dir__, __all__ = lazy.attach(__name__, ["saw"], {"saw": ["Saw"]})`,
    `from . import saw as saw\n${SAW}\n__all__ = ["Saw", "saw"]\n`,
  ],
  [
    "a table of names",
    `
    from importlib import import_module
    _WHERE = {"Saw": ("saw", "Saw")}
    __all__ = sorted(_WHERE.keys())
    def __getattr__(name):
        if (found := _WHERE.get(name)) is None:
            raise AttributeError(name)
        module, member = found
        return getattr(import_module(f"{__name__}.{module}"), member)`,
    `${SAW}\n__all__ = ["Saw"]\n`,
  ],
  [
    "a table of modules",
    `
    import importlib
    def __getattr__(name):
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module("." + module, __package__), name)
    _MODULES = {"saw": ["Saw"]}`,
    SAW,
  ],
  [
    "a comparison",
    `
    def __getattr__(name):
        if name == "Saw":
            from .saw import Saw
            return Saw`,
    SAW,
  ],
])("a lazy package exports through %s", async ([, source = "", wanted = ""]) =>
  expect(await stubOf(source)).toContain(wanted),
);

test("an __all__ that cannot be worked out hides nothing", async () =>
  expect(await stubOf("__all__ = names()\ndef __getattr__(name): ...")).not.toContain("__all__"));
