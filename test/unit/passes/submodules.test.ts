import { expect, test } from "vitest";
import { stubsOf } from "../../support/engine";

test("a package shows the submodules that importing it loads, and no other", async () => {
  const stubs = await stubsOf({
    "p/__init__.py": "from .shown import A\nfrom .quiet import _b\n",
    "p/shown.py": "from . import deep\nclass A: ...",
    "p/quiet.py": "_b = 1",
    "p/deep.py": "",
    "p/unloaded.py": "",
  });
  expect(stubs["p/__init__.pyi"]).toContain(
    "from . import deep as deep\nfrom . import quiet as quiet\n",
  );
  expect(stubs["p/__init__.pyi"]).not.toContain("unloaded");
});
