import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { freePort } from './postgres.ts';
import { forwardTo } from './web.ts';

export const PASSWORD = 'correct horse battery';

function untilListening(port) {
  const knock = async () =>
    await once(
      connect(port, '127.0.0.1').on('connect', function () {
        this.end();
      }),
      'connect',
    );
  return vi.waitFor(knock, { timeout: 30_000 });
}

/** Debian's Dovecot and Roundcube on loopback, with a private configuration and data. */
export async function startMailServer(users, { tls } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'garner-mail-'));
  chmodSync(folder, 0o755);
  const path = (...parts) => join(folder, ...parts);
  for (const name of ['config', 'homes', 'temp']) mkdirSync(path(name));
  const [imapPort, tlsPort, httpPort] = [await freePort(), await freePort(), await freePort()];

  writeFileSync(path('users'), users.map((user) => `${user}:{PLAIN}${PASSWORD}\n`).join(''));
  writeFileSync(
    path('dovecot.conf'),
    `
    base_dir = ${path('run')}
    state_dir = ${path('state')}
    log_path = ${path('dovecot.log')}
    protocols = imap
    listen = 127.0.0.1
    ${tls ? `ssl_cert = <${tls.cert}\nssl_key = <${tls.key}` : 'ssl = no'}
    mail_location = maildir:~/Maildir
    passdb {
      driver = passwd-file
      args = ${path('users')}
    }
    userdb {
      driver = static
      args = uid=nobody gid=nogroup home=${path('homes')}/%u
    }
    service imap-login {
      inet_listener imap {
        port = ${imapPort}
      }
      inet_listener imaps {
        port = ${tls ? tlsPort : 0}
      }
    }
  `,
  );
  for (const name of ['defaults.inc.php', 'mimetypes.php'])
    copyFileSync(`/etc/roundcube/${name}`, path('config', name));
  writeFileSync(
    path('config/config.inc.php'),
    `<?php
    $config['db_dsnw'] = 'sqlite:///${path('roundcube.db')}?mode=0640';
    $config['imap_host'] = '127.0.0.1:${imapPort}';
    $config['des_key'] = 'twenty-four characters!!';
    $config['log_dir'] = '${path('temp')}';
    $config['temp_dir'] = '${path('temp')}';
    $config['plugins'] = [];
    $config['use_https'] = true;
    $config['enable_spellcheck'] = false;
  `,
  );
  execFileSync('chown', ['nobody:nogroup', path('homes')]);

  // Each leads its own process group, so that its workers end with it.
  const options = { stdio: 'ignore', detached: true };
  const env = {
    ...process.env,
    ROUNDCUBE_CONFIG_DIR: `${path('config')}/`,
    PHP_CLI_SERVER_WORKERS: '4',
  };
  const processes = [
    spawn('/usr/sbin/dovecot', ['-F', '-c', path('dovecot.conf')], options),
    spawn(
      'php',
      [
        '-d',
        'opcache.enable_cli=1',
        '-S',
        `127.0.0.1:${httpPort}`,
        '-t',
        '/var/lib/roundcube/public_html',
      ],
      { ...options, env },
    ),
  ];
  await Promise.all([untilListening(imapPort), untilListening(httpPort)]);

  const doveadm = (args, input) =>
    execFileSync('doveadm', ['-c', path('dovecot.conf'), ...args], { input }).toString();
  return {
    imapPort,
    tlsPort,
    doveadm,

    /** Puts messages into a folder as unread mail. */
    deliver(user, mailbox, sources, { subscribed = true } = {}) {
      if (!doveadm(['mailbox', 'list', '-u', user]).split('\n').includes(mailbox)) {
        doveadm(['mailbox', 'create', '-u', user, ...(subscribed ? ['-s'] : []), mailbox]);
      }
      const maildir = doveadm(['mailbox', 'path', '-u', user, mailbox]).trim();
      // Not into `new`, where Roundcube's first requests would race to move them.
      const current = join(maildir, 'cur');
      mkdirSync(current, { recursive: true });
      const first = readdirSync(current).length + 1;
      for (const [index, source] of sources.entries()) {
        const name = `${1_700_000_000 + first + index}.${crypto.randomUUID()}.test:2,`;
        writeFileSync(join(current, name), source);
      }
      execFileSync('chown', ['-R', 'nobody:nogroup', path('homes')]);
      doveadm(['force-resync', '-u', user, mailbox]);
    },

    count: (user, ...search) =>
      doveadm(['search', '-u', user, ...search])
        .split('\n')
        .filter(Boolean).length,

    sql(statement) {
      const script =
        '$db = new PDO("sqlite:" . $argv[1]); echo json_encode($db->query($argv[2])->fetchAll(PDO::FETCH_ASSOC));';
      return JSON.parse(execFileSync('php', ['-r', script, path('roundcube.db'), statement]));
    },

    handle: (request, response) => forwardTo(httpPort, request, response),

    async stop() {
      await Promise.all(processes.map((child) => process.kill(-child.pid) && once(child, 'exit')));
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
