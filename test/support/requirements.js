// What some tests need beyond Node and a browser. Each function gives a reason, or undefined.

import { existsSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** `npm run check` sets this. It leaves out PostgreSQL, and shortens the slow property tests. */
export const IS_QUICK = process.env.GARNER_QUICK === '1';

export const SAMPLES = fileURLToPath(new URL('../../../shared/samples', import.meta.url));

/** With `php-cgi` named, apt does not bring in Apache to satisfy Roundcube. */
export const MAIL_PACKAGES = [
  'php-cli',
  'php-cgi',
  'php-sqlite3',
  'roundcube-core',
  'roundcube-sqlite3',
  'dovecot-imapd',
];

const MAIL_FILES = [
  '/usr/bin/php',
  '/usr/lib/dovecot/imap',
  '/var/lib/roundcube/public_html/index.php',
];

export function whyNoMailServer() {
  if (!MAIL_FILES.every(existsSync)) {
    return `it needs Debian's packages: sudo apt-get install --no-install-recommends ${MAIL_PACKAGES.join(' ')}`;
  }
  return process.getuid?.() === 0 ? undefined : 'Dovecot has to be started as root';
}

/** `php-cgi` keeps Apache out here too. */
export const SHAARLI_PACKAGES = ['php-cli', 'php-cgi', 'shaarli'];

export function whyNoShaarli() {
  return ['/usr/bin/php', '/usr/share/shaarli/index.php'].every(existsSync)
    ? undefined
    : `it needs Debian's packages: sudo apt-get install --no-install-recommends ${SHAARLI_PACKAGES.join(' ')}`;
}

export const SERVICE_PACKAGES = ['bubblewrap', 'python3', 'git'];

export function whyNoServices() {
  return ['/usr/bin/bwrap', '/usr/bin/python3', '/usr/bin/git'].every(existsSync)
    ? undefined
    : `it needs Linux and Debian's packages: sudo apt-get install ${SERVICE_PACKAGES.join(' ')}`;
}

const POSTGRES = '/usr/lib/postgresql';

/** The folder of the newest PostgreSQL server's programs. */
export function postgresPrograms() {
  return (existsSync(POSTGRES) ? readdirSync(POSTGRES) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => `${POSTGRES}/${version}/bin`)
    .find((folder) => existsSync(`${folder}/initdb`));
}

export function whyNoPostgres() {
  return postgresPrograms()
    ? undefined
    : "it needs Debian's package: sudo apt-get install postgresql";
}

export const FIREFOX = process.env.GARNER_FIREFOX ?? '/usr/bin/firefox-esr';

export function whyNoFirefox() {
  return existsSync(FIREFOX)
    ? undefined
    : 'it needs Firefox: sudo apt-get install firefox-esr, or set GARNER_FIREFOX to its path';
}

export function whyNoXvfb() {
  return existsSync('/usr/bin/Xvfb')
    ? undefined
    : "it needs Linux and Debian's package: sudo apt-get install xvfb";
}

/** Linux's folder in memory, where it has room for the tests and lets programs run. */
export function folderInMemory() {
  const folder = '/dev/shm';
  if (process.platform !== 'linux' || !existsSync(folder)) return undefined;
  const { bavail, bsize } = statfsSync(folder);
  const barsPrograms = / \/dev\/shm .*noexec/.test(readFileSync('/proc/mounts', 'utf8'));
  return bavail * bsize > 8e9 && !barsPrograms ? folder : undefined;
}

export function whyNoSamples() {
  return existsSync(SAMPLES) ? undefined : 'there is no ../shared/samples';
}
