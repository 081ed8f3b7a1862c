// Fails on an import against the layers, and on folders that import each other.

import { folderCycles, layerViolations, readImports } from './import-graph.js';

const imports = readImports(process.cwd());
const problems = [...layerViolations(imports), ...folderCycles(imports)];
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exit(1);
console.log(`Checked ${imports.length} imports against the layers.`);
