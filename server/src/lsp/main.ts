import { createConnection } from "vscode-languageserver/node";
import { serve } from "./server";

// The library reads `--node-ipc` or `--stdio` from the command line.
serve(createConnection());
