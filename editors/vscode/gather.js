// Copies in the files that the package needs and the repository keeps elsewhere.
const fs = require("node:fs");
const path = require("node:path");

for (const file of ["grammar/truss.tmLanguage.json", "LICENSE"]) {
  fs.copyFileSync(path.join(__dirname, "../..", file), path.join(__dirname, path.basename(file)));
}
