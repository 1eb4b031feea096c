import assert from "node:assert/strict";
import { exists, fileComesToMatch, open, parts, read, run, write } from "./editor";
import type { Tests } from "./runner";

export const learningTests: Tests = {
  async "Learn Types from Tests runs a task, shows a diff, and Apply writes it"() {
    write("learning/stubwright.toml", "");
    write("learning/test_shop.py", "import shop\nshop.half(1)\n");
    await open("learning/shop.py", "def half(number):\n    return number.real\n");
    await run("learnTypes", undefined, `${process.env.STUBWRIGHT_TEST_PYTHON} test_shop.py`);
    const proposed = parts().reviews.current?.changes ?? [];
    assert.match(proposed[0]?.after ?? "", /def half\(number: int\) -> int/);
    assert.equal(exists("learning/recorded-types.json"), false);
    await run("apply");
    await fileComesToMatch("learning/shop.pyi", /number: int/);
    assert.equal(read("learning/stubwright.toml"), 'type_info = ["recorded-types.json"]\n');
  },
};
