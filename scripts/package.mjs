import { installAndBuild } from "./dependencies.mjs";
import { main } from "./processes.mjs";
import { howToInstall, packVsix } from "./vsix.mjs";

await main(async () => {
  await installAndBuild();
  console.log(howToInstall(await packVsix()));
});
