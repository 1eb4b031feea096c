import { build } from "./bundle.mjs";
import { writeDeclarations } from "./declarations.mjs";

await Promise.all([build(), writeDeclarations()]);
