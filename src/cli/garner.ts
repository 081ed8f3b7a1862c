#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json' with { type: 'json' };
import type { DateOrder } from '../core/model/dates.ts';
import type { SyncFlags } from './browser-commands.ts';
import { addLockerCommands } from './locker-program.ts';
import { explainFailure } from './output.ts';

function webAddress(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('It must be a whole address, such as https://shop.example/.');
}

// What follows "--" is the browser's.
const words = process.argv.slice(2);
const split = words.includes('--') ? words.indexOf('--') : words.length;
const browserFlags = words.slice(split + 1);

const program = new Command('garner')
  .description('Opens a browser with Garner, a demo shop and a locker of its own.')
  .usage('[options] [command] [-- BROWSER FLAGS]')
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError('Run it with --help to see what it takes.')
  .option('--once', 'sync the demo without a window, print what was saved, and exit')
  .action(async ({ once = false }: { once?: boolean }) => {
    // Each command is loaded when it runs: the browser driver is slow to load.
    const { demo } = await import('./browser-commands.ts');
    process.exitCode = await demo(once, browserFlags);
  });

program
  .command('sync')
  .description('Opens URL and does what the toolbar icon does. Exits 0 only if the run ends ok.')
  .usage('URL [options] [-- BROWSER FLAGS]')
  .argument('<URL>', 'a page of the site', webAddress)
  .option('--profile <DIR>', 'keep the archive and the site’s session in DIR')
  .option(
    '--connector <DIR>',
    'install the built CliSK konnector in DIR, or in an archive, and sync with it',
  )
  .option('--headless', 'show no window, and wait only 10 seconds for a sign-in')
  .option('--json', 'print the run and the account’s records as one JSON object')
  .action(async (url: string, options: SyncFlags) => {
    const { sync } = await import('./browser-commands.ts');
    process.exitCode = await sync(url, options, browserFlags);
  });

program
  .command('read')
  .description('Prints the records that an import of FILE would save, one JSON object a line.')
  .usage('FILE [--date-order dmy|mdy]')
  .argument('<FILE>', 'a file of any kind that Garner imports, or a ZIP or a folder of them')
  .addOption(
    new Option(
      '--date-order <ORDER>',
      'how to read 01/02/2025 where the file does not tell',
    ).choices(['dmy', 'mdy']),
  )
  .option('--turn-signs', 'swap the money in and out of a statement')
  .action(async (path: string, options: { dateOrder?: DateOrder; turnSigns?: boolean }) => {
    const { read } = await import('./read.ts');
    process.exitCode = await read(path, options);
  });

program
  .command('scaffold')
  .description('Starts a new connector in the folder SLUG, with a test that passes.')
  .argument('<SLUG>', 'its name in lower case, such as corner-shop')
  .action(async (slug: string) => {
    const { scaffold } = await import('./scaffold.ts');
    await scaffold(slug);
  });

addLockerCommands(program);

try {
  const [name = '-'] = words;
  if (!name.startsWith('-') && !program.commands.some((command) => command.name() === name))
    program.error(`error: unknown command '${name}'`);
  await program.parseAsync(words.slice(0, split), { from: 'user' });
} catch (error) {
  console.error(explainFailure(error));
  process.exitCode = 1;
}
