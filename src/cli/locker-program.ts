import { homedir } from 'node:os';
import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseSize } from '../core/model/sizes.ts';
import { USUAL_PORT } from '../core/protocol/server-address.ts';
import type * as instanceCommands from './instance-commands.ts';
import type * as lockerCommands from './locker-commands.ts';
import type * as serviceCommands from './service-commands.ts';

type Commands = typeof lockerCommands & typeof instanceCommands & typeof serviceCommands;

function loadCommands(group: string): Promise<Partial<Commands>> {
  if (group === 'service') return import('./service-commands.ts');
  return group === 'instance' ? import('./instance-commands.ts') : import('./locker-commands.ts');
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}

function parseQuota(text: string): number | 'none' {
  const bytes = text === 'none' ? text : parseSize(text);
  if (bytes === undefined)
    throw new InvalidArgumentError('It must be a size such as 500MB or 5GB, or none.');
  return bytes;
}

function parseCount(text: string): number | 'none' {
  if (text === 'none') return text;
  if (/^\d{1,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, or none.');
}

/** A command on a locker. Its code is loaded only when it runs. */
function command(
  parent: Command,
  form: string,
  description: string,
  name: keyof Commands,
): Command {
  return parent
    .command(form)
    .description(description)
    .addOption(
      new Option('--data <DIR>', 'the locker’s folder')
        .env('GARNER_DATA')
        .default(join(homedir(), '.garner'), '~/.garner'),
    )
    .addOption(
      new Option('--database <URL>', 'a PostgreSQL database, in place of the folder’s own').env(
        'GARNER_DATABASE',
      ),
    )
    .action(async function (this: Command) {
      const run = ((await loadCommands(parent.name())) as Commands)[name];
      const options = {
        ...this.opts(),
        isDataNamed: this.getOptionValueSource('data') !== 'default',
      };
      process.exitCode =
        (await Reflect.apply(run, undefined, [options, ...this.processedArgs])) ?? 0;
    });
}

function onInstance(...args: Parameters<typeof command>): Command {
  return command(...args).option('--instance <HOST>', 'the instance, if not the first');
}

/** Each prints its values. Given JSON, it first sets those keys, and removes the null ones. */
function addFlagCommands(instance: Command): void {
  command(
    instance,
    'flags <HOST> [JSON]',
    'Sets an instance’s own feature flags, and prints all that it has.',
    'instanceFlags',
  );
  command(instance, 'flag-set <NAME> [JSON]', 'Sets and prints a named set of flags.', 'flagSet');
  command(
    instance,
    'context <NAME> [JSON]',
    'Sets and prints a context’s configuration. Its flags are under "features".',
    'context',
  );
  command(
    instance,
    'flag-ratios <CONTEXT> [JSON]',
    'Sets and prints the flags that a share of a context’s instances gets.',
    'flagRatios',
  );
  command(instance, 'flag-defaults [JSON]', 'Sets and prints the default flags.', 'flagDefaults');
}

function addServiceCommands(program: Command): void {
  const service = program
    .command('service')
    .description('Runs connectors, collections and Cozy’s konnectors on the locker.');
  const on = (form: string, description: string, name: keyof Commands): Command =>
    onInstance(service, form, description, name);
  const withSettings = (each: Command): Command =>
    each
      .option(
        '--schedule <WHEN>',
        'hourly, daily, weekly, monthly, "@every 10m", a cron line in UTC, or none',
      )
      .option('--account <ID>', 'the account that another service has, in place of its own')
      .option(
        '--allow <HOST...>',
        'hosts that it may also reach, even on this machine’s own network',
      )
      .option('--memory <SIZE>', 'for all its processes (512MiB)')
      .option('--disk <SIZE>', 'for its own folder (1GiB)')
      .option('--time <DURATION>', 'for a run or a request (15m)')
      .option('--idle <DURATION>', 'after which it is stopped (5m)');
  const fields = 'Each field is NAME=VALUE, and NAME=- reads the value from standard input.';
  withSettings(
    on(
      'add <SOURCE> [FIELD...]',
      `Installs a folder, a tarball, a git address or "imap", and prints its id. ${fields}`,
      'addService',
    ),
  );
  withSettings(on('set <ID> [FIELD...]', `Changes one. ${fields}`, 'setService'));
  on('update <ID> [SOURCE]', 'Gets its code again, and keeps its state.', 'updateService').option(
    '--yes',
    'even if it asks for more',
  );
  on('remove <ID>', 'Removes one with its state. What it has saved stays.', 'removeService');
  on('list', 'Prints each one’s id, kind, version, schedule and last result.', 'listServices');
  on('show <ID>', 'Prints all about one, as JSON.', 'showService');
  on(
    'allow <ID> <HOST...>',
    'Lets it reach hosts, even on this machine’s own network.',
    'allowHosts',
  );
  on('forbid <ID> <HOST...>', 'Takes hosts away from it.', 'forbidHosts');
  on(
    'run <ID>',
    'Has the running locker run it now, and prints its log. Exits 0 only if it went well.',
    'runService',
  );
  on(
    'code <ID> <CODE>',
    'Gives a two-factor code to the run that waits for one.',
    'giveServiceCode',
  );
  on('log <ID>', 'Prints its latest output.', 'printServiceLog');
}

export function addLockerCommands(program: Command): void {
  command(program, 'serve', 'Runs the locker. An empty folder becomes one.', 'serve')
    .option('--port <N>', 'the port, or 0 for any that is free', parsePort, USUAL_PORT)
    .option('--host <ADDRESS>', 'the address to listen on', '127.0.0.1')
    .addOption(
      new Option('--smtp <URL>', 'the mail server, in place of the folder’s outbox').env(
        'GARNER_SMTP',
      ),
    )
    .option('--mail-from <ADDRESS>', 'the sender of its mail')
    .option(
      '--allow-unsandboxed',
      'where there is no sandbox, run services with the locker’s own rights',
    );
  onInstance(program, 'token', 'Prints a bearer token for the locker, running or not.', 'token')
    .requiredOption('--scope <SCOPE>', 'such as "io.cozy.bills:GET contact", or "*"')
    .option('--name <NAME>', 'how the list of apps names it', 'Command line');
  command(
    program,
    'verify',
    'Checks the locker’s chain and files. Exits 0 only if they are whole.',
    'verify',
  );
  onInstance(
    program,
    'rebuild',
    'Derives an instance’s current state from its log again.',
    'rebuild',
  );
  onInstance(
    program,
    'read-documents',
    'Finds the bills and papers in the files and mail that an instance holds.',
    'readDocuments',
  );
  onInstance(program, 'backup <FILE>', 'Writes an instance, with its history, to a ZIP.', 'backup');
  onInstance(
    program,
    'restore <FILE>',
    'Makes an instance from a locker’s or a browser’s backup.',
    'restore',
  );
  onInstance(
    program,
    'export <DIR>',
    'Writes an instance’s records as JSON Lines, and its files.',
    'exportRecords',
  );
  onInstance(
    program,
    'passphrase',
    'Prints a one-time link on which the owner chooses a new passphrase.',
    'passphrase',
  );

  const instance = program.command('instance').description('Hosts several people on one server.');
  const quotaOption = ['--quota <SIZE>', 'such as 5GB, or none', parseQuota] as const;
  command(
    instance,
    'add <HOST>',
    'Adds an instance, and prints its owner’s link.',
    'addInstance',
  ).option(...quotaOption);
  command(
    instance,
    'list',
    'Prints each instance’s host name, use, quota and state.',
    'listInstances',
  );
  command(instance, 'set <HOST>', 'Changes an instance.', 'setInstance')
    .option('--rename <HOST>', 'its new host name')
    .option(...quotaOption)
    .option('--moved-to <URL>', 'answer 410 with this address, or none')
    .addOption(new Option('--blocked <STATE>', 'answer 402').choices(['yes', 'no']))
    .option('--moved-from <URL>', 'the address that it had before, or none')
    .option('--email <ADDRESS>', 'its owner’s address, with no confirmation')
    .option('--max-clients <N>', 'how many browsers and apps may be approved, or none', parseCount)
    .option('--context <NAME>', 'the context whose configuration it has')
    .option('--flag-sets <NAMES>', 'its sets of flags, with commas between, or none')
    .addOption(
      new Option('--subscription <STATE>', 'it has one that only its owner can cancel').choices([
        'yes',
        'no',
      ]),
    )
    .option('--cancel-deletion', 'forget that its owner asked for its deletion');
  command(
    instance,
    'terms <HOST> <VERSION>',
    'Asks its owner to accept terms of service. The version "none" withdraws them.',
    'setTerms',
  )
    .option('--url <URL>', 'where they can be read')
    .option(
      '--deadline <DAY>',
      'such as 2027-01-31: from then on it answers 402 until they are accepted',
    );
  addFlagCommands(instance);
  command(
    instance,
    'remove <HOST>',
    'Deletes an instance with all its records and files.',
    'removeInstance',
  ).option('--yes', 'even if it holds records');

  addServiceCommands(program);

  const app = program.command('app').description('Lists and revokes browsers, apps and tokens.');
  onInstance(app, 'list', 'Prints each one’s id, name and scope.', 'listApps');
  onInstance(app, 'revoke <ID>', 'Revokes one at once, by its id or its token.', 'revokeApp');

  const webhook = program.command('webhook').description('Says where events may be posted.');
  onInstance(
    webhook,
    'allow <ORIGIN>',
    'Allows an origin, even one on a private network.',
    'allowWebhooks',
  );
  onInstance(
    webhook,
    'forbid <ORIGIN>',
    'Forbids an origin again, and ends its webhooks.',
    'forbidWebhooks',
  );
  onInstance(webhook, 'list', 'Prints the allowed origins and their webhooks.', 'listWebhooks');
}
