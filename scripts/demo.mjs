/** `npm run demo`: a copy of the example project, in a real editor that has the extension. */
import { installAndBuild } from "./dependencies.mjs";
import { chooseEditor } from "./editor/choose.mjs";
import { Profile } from "./editor/profile.mjs";
import { main } from "./processes.mjs";
import { packVsix } from "./vsix.mjs";

await main(async () => {
  const built = installAndBuild();
  const [editor] = await Promise.all([chooseEditor(built), built]);
  const profile = new Profile({ "workbench.startupEditor": "readme" });
  try {
    await editor.install(profile, [await packVsix(profile.folder)]);
    console.log(`Opening a temporary copy of the example project in ${editor.name}.`);
    await editor.show({ profile, workspace: profile.copyExample("example"), isTrusted: true });
  } finally {
    profile.remove();
  }
});
