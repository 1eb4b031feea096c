/** Builds what the Python wheel holds, which is `dist/` without the library's declarations. */
import { installDependencies } from "./dependencies.mjs";
import { main } from "./processes.mjs";

await main(async () => {
  await installDependencies();
  const [{ build }, { writeLicenses }] = await Promise.all([
    import("./bundle.mjs"),
    import("./licenses.mjs"),
  ]);
  writeLicenses(await build());
});
