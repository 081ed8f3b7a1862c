import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILT, launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { loadDatabases } from './indexed-db.ts';

/** Garner, started in a profile that already holds these databases. */
export async function launchOn(web, databases, flags) {
  const [extension, profile] = [scratchFolder(), scratchFolder()];
  cpSync(BUILT, extension, { recursive: true });
  const path = join(extension, 'manifest.json');
  const manifest = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    JSON.stringify({ ...JSON.parse(manifest), background: undefined, version: '0.0.1' }),
  );
  const idle = await launchForTest(web, { extension, profile });
  await loadDatabases(idle.own, databases);
  await idle.close();
  writeFileSync(path, manifest);
  return launchForTest(web, { extension, profile, flags });
}
