// `node` for this project's npm scripts: installs what is missing, then passes its arguments to a current Node.
import { launch, runNode } from "../bin/lib/launch.js";

await launch((runElsewhere) => {
  const args = process.argv.slice(2);
  if (runElsewhere) runElsewhere(args);
  else runNode(process.execPath, args);
});
