// What a sandbox holds, as bubblewrap's arguments.

import { hash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
} from 'node:fs';
import { basename } from 'node:path';
import { MAX_THREADS, TMP_BYTES } from '../policy/service-limits.ts';
import type { ContainerSpec } from './container.ts';
import relay from './relay.js?raw';

export const STATE = '/state';
const [CODE, NODE, RELAY, CERTIFICATES] = [
  '/service',
  '/garner/bin/node',
  '/garner/relay.mjs',
  '/garner/ca.pem',
];
const BESIDE_USR = ['/bin', '/sbin', '/lib', '/lib32', '/lib64'];
/** What programs need of `/etc`. None of it is a secret or says anything of the host. */
const SETTINGS =
  /^(?:alternatives|ca-certificates|ld\.so\.cache|mime\.types|protocols|services|python3[\d.]*|java-[\w-]+|crypto-policies)$/;
const TRUST_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/cert.pem',
  '/etc/ssl/cert.pem',
];
const TRUST = [
  '/etc/ssl/certs',
  '/etc/ssl/cert.pem',
  '/etc/ssl/openssl.cnf',
  '/etc/pki/ca-trust',
  '/etc/pki/tls/certs',
  '/etc/pki/tls/cert.pem',
];

/**
 * A locker that runs as root gives each service a user of its own, in a range that no person has.
 * Any other locker's services run as its own user, each in a namespace of its own.
 */
export function userFor(state: string): number | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const isWholeRange = /\s4294967295\s*$/.test(readFileSync('/proc/self/uid_map', 'utf8'));
  const [first, count] = isWholeRange ? [2 ** 30, 2 ** 28] : [61_184, 4000];
  return first + (Number.parseInt(hash('sha256', basename(state)).slice(0, 8), 16) % count);
}

/** Those that the system trusts, and those that the operator has added for the locker. */
function certificates(): string | undefined {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!extra || !existsSync(extra)) return undefined;
  const system = TRUST_BUNDLES.filter(existsSync).slice(0, 1);
  return [extra, ...system].map((path) => readFileSync(path, 'utf8')).join('\n');
}

export function sandboxEnv(files: Record<string, string>): Record<string, string> {
  const names = files[CERTIFICATES]
    ? ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'CURL_CA_BUNDLE']
    : [];
  return {
    PATH: '/garner/bin:/usr/local/bin:/usr/bin:/bin',
    ...Object.fromEntries(names.map((name) => [name, CERTIFICATES])),
  };
}

/** The files that are made for it, by path. */
export function generatedFiles(user = process.getuid?.()): Record<string, string> {
  const trusted = certificates();
  return {
    ...(trusted && { [CERTIFICATES]: trusted }),
    [RELAY]: relay,
    '/etc/resolv.conf': 'nameserver 127.0.0.1\n',
    '/etc/hosts': '127.0.0.1 localhost service\n',
    '/etc/nsswitch.conf': 'passwd: files\nhosts: files dns\n',
    '/etc/passwd': `service:x:${user}:${user}::${STATE}:/bin/sh\n`,
  };
}

function mounts({ code, state, data }: ContainerSpec): string[] {
  const readable = (path: string, as = path): string[] => ['--ro-bind-try', path, as];
  const ownFolder = realpathSync(data);
  const isInSight = ['/usr', ...BESIDE_USR].some((folder) => ownFolder.startsWith(`${folder}/`));
  return [
    ...readable('/usr'),
    ...BESIDE_USR.filter(existsSync).flatMap((path) =>
      lstatSync(path).isSymbolicLink() ? ['--symlink', readlinkSync(path), path] : readable(path),
    ),
    // Made first, since bubblewrap would make them for their owner alone.
    ...['/etc', '/etc/ssl', '/etc/pki', '/etc/pki/tls', '/dev', '/garner', '/garner/bin'].flatMap(
      (path) => ['--dir', path],
    ),
    ...readdirSync('/etc')
      .filter((name) => SETTINGS.test(name))
      .flatMap((name) => readable(`/etc/${name}`)),
    ...TRUST.flatMap((path) => readable(path)),
    ...(isInSight ? ['--tmpfs', ownFolder, '--remount-ro', ownFolder] : []),
    ...readable(process.execPath, NODE),
    ...['--ro-bind', code, CODE, '--bind', state, STATE, '--chdir', CODE],
    ...['--perms', '1777', '--size', `${TMP_BYTES}`, '--tmpfs', '/tmp'],
    // Not `--dev`, which is a folder in memory with no limit.
    ...['null', 'zero', 'random', 'urandom'].flatMap((name) => [
      '--dev-bind',
      `/dev/${name}`,
      `/dev/${name}`,
    ]),
    ...[
      '--symlink',
      '/proc/self/fd',
      '/dev/fd',
      '--symlink',
      '/tmp',
      '/dev/shm',
      '--proc',
      '/proc',
    ],
  ];
}

/** `descriptors` says on which one bubblewrap reads the filter and each made file, and tells its child's id. */
export function bubblewrapArguments(
  spec: ContainerSpec,
  ports: number[],
  user: number | undefined,
  descriptors: { info: number; filter: number; files: Map<string, number> },
): string[] {
  const { command, limits } = spec;
  const kept = '-all,+net_bind_service';
  const capabilities = ['NET_BIND_SERVICE', ...(user ? ['SETUID', 'SETGID', 'SETPCAP'] : [])];
  return [
    ...['ipc', 'pid', 'net', 'uts', 'cgroup-try', ...(user ? [] : ['user'])].map(
      (kind) => `--unshare-${kind}`,
    ),
    ...['--die-with-parent', '--new-session', '--hostname', 'service', '--cap-drop', 'ALL'],
    ...capabilities.flatMap((name) => ['--cap-add', `CAP_${name}`]),
    ...['--info-fd', `${descriptors.info}`, '--seccomp', `${descriptors.filter}`],
    ...mounts(spec),
    ...[...descriptors.files].flatMap(([path, at]) => ['--perms', '0444', '--file', `${at}`, path]),
    ...['--remount-ro', '/', '--'],
    ...(user
      ? [
          'setpriv',
          `--reuid=${user}`,
          `--regid=${user}`,
          '--clear-groups',
          `--inh-caps=${kept}`,
          `--ambient-caps=${kept}`,
          `--bounding-set=${kept}`,
        ]
      : []),
    // These hold between two looks of the watchdog. Memory that is asked for is often never used.
    ...[
      'prlimit',
      `--data=${2 * limits.memory + 2 ** 29}`,
      `--nproc=${MAX_THREADS}`,
      `--fsize=${limits.disk}`,
    ],
    ...[`--cpu=${Math.ceil(limits.time / 1000) + 60}`, '--nofile=1024', '--core=0'],
    ...[NODE, '--v8-pool-size=1', RELAY, JSON.stringify({ command, ports })],
  ];
}
