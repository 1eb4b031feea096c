import { build } from "../../scripts/bundle.mjs";
import { preparePython } from "../../scripts/python-environment.mjs";

export default async function setup() {
  await build();
  process.env.STUBWRIGHT_TEST_PYTHON = await preparePython();
}
