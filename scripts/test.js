// With arguments, only the matching tests run: `npm test -- woocommerce`.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { canInstallPackages, installPackages } from '../src/cli/debian-packages.js';
import {
  MAIL_PACKAGES,
  SERVICE_PACKAGES,
  SHAARLI_PACKAGES,
  whyNoMailServer,
  whyNoPostgres,
  whyNoServices,
  whyNoShaarli,
} from '../test/support/requirements.js';
import { buildIfStale, install, ROOT, runTool, setUpBrowser } from './setup.js';

const filters = process.argv.slice(2);

// Its downloads fill the time that the other packages take to install and compile.
const firefox = once(
  spawn(process.execPath, [join(ROOT, 'scripts/set-up-firefox.js')], { stdio: ['ignore', 2, 2] }),
  'exit',
);
install();
install('test/fixtures/konnectors');
install('test/fixtures/cozy-clients');
install('test/fixtures/server-konnector');
if (filters.length === 0) {
  runTool('@biomejs/biome/bin/biome', ['check', '--error-on-warnings']);
  runTool('typescript/bin/tsc', []);
}
buildIfStale();

const [firefoxStatus] = await firefox;
if (firefoxStatus !== 0) process.exit(firefoxStatus ?? 1);

await setUpBrowser();
if (whyNoMailServer() && canInstallPackages()) {
  // The tests make their own database.
  spawnSync('debconf-set-selections', {
    input: 'roundcube-core roundcube/dbconfig-install boolean false\n',
  });
  installPackages(MAIL_PACKAGES);
}
if (whyNoShaarli() && canInstallPackages()) installPackages(SHAARLI_PACKAGES);
if (whyNoPostgres() && canInstallPackages()) installPackages(['postgresql']);
if (whyNoServices() && canInstallPackages()) installPackages(SERVICE_PACKAGES);

runTool('vitest/vitest.mjs', ['run', ...filters]);
