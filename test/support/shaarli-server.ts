import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { forwardTo } from './web.ts';

export const [LOGIN, PASSWORD] = ['owner', 'correct horse battery'];

const INSTALLED = '/usr/share/shaarli';
const NETWORK_FUNCTIONS =
  'curl_exec,curl_multi_exec,fsockopen,pfsockopen,stream_socket_client,gethostbyname,dns_get_record';

/** Debian fixes the path of the settings, so its front page is run with that one line changed. */
const router = (settings) => `<?php
  $file = '${INSTALLED}' . parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
  if (is_file($file) && !str_ends_with($file, '.php')) return false;
  chdir('${INSTALLED}');
  $_SERVER['SCRIPT_NAME'] = '/index.php';
  $_SERVER['SERVER_NAME'] = $_SERVER['HTTP_HOST'];
  $_SERVER['SERVER_PORT'] = '443';
  $_SERVER['HTTPS'] = 'on';
  $source = file_get_contents('index.php');
  $source = str_replace('new ConfigManager()', "new ConfigManager('${settings}')", $source, $count);
  if ($count !== 1) exit('The settings cannot be moved.');
  eval('?>' . str_replace('__DIR__', "'${INSTALLED}'", $source));
`;

/** Debian's Shaarli on loopback, with its data in a scratch folder and no way of calling out. */
export async function startShaarli() {
  const folder = mkdtempSync(join(tmpdir(), 'garner-shaarli-'));
  const path = (name) => join(folder, name);
  for (const name of ['templates', 'thumbnails', 'pages', 'sessions']) mkdirSync(path(name));

  const salt = 'salt';
  const hash = createHash('sha1').update(`${PASSWORD}${LOGIN}${salt}`).digest('hex');
  const settings = {
    credentials: { login: LOGIN, salt, hash },
    resource: {
      data_dir: folder,
      config: path('config.php'),
      datastore: path('datastore.php'),
      ban_file: path('bans.php'),
      updates: path('updates.txt'),
      log: path('log.txt'),
      update_check: path('update-check.txt'),
      history: path('history.php'),
      raintpl_tmp: `${path('templates')}/`,
      thumbnails_cache: path('thumbnails'),
      page_cache: path('pages'),
    },
    general: {
      title: 'Test links',
      timezone: 'Pacific/Auckland',
      retrieve_description: false,
      enable_async_metadata: false,
      enabled_plugins: [],
    },
    thumbnails: { mode: 'none' },
    updates: { check_updates: false },
    api: { enabled: false },
  };
  const configure = (changes) =>
    writeFileSync(
      path('config.json.php'),
      `<?php /*${JSON.stringify({ ...settings, ...changes })}*/ ?>`,
    );
  configure({});
  writeFileSync(path('router.php'), router(path('config')));

  const flags = [
    'allow_url_fopen=0',
    `disable_functions=${NETWORK_FUNCTIONS}`,
    'opcache.enable_cli=1',
    `session.save_path=${path('sessions')}`,
  ].flatMap((flag) => ['-d', flag]);
  const php = spawn('php', [...flags, '-S', '127.0.0.1:0', '-t', INSTALLED, path('router.php')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(php, 'exit');
  const port = await new Promise((resolve, reject) => {
    php.stderr.on('data', (text) => {
      const [, found] = /127\.0\.0\.1:(\d+)\) started/.exec(text) ?? [];
      if (found) resolve(Number(found));
    });
    exited.then(() => reject(new Error('PHP did not start')), reject);
  });

  return {
    configure,
    /** What Shaarli holds on disk. */
    data: () =>
      ['datastore.php', 'history.php', 'config.json.php'].map((name) =>
        readFileSync(path(name), 'utf8'),
      ),

    handle: (request, response) => forwardTo(port, request, response),

    async stop() {
      php.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
