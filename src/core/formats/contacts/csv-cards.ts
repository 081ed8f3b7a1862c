import { groupBy } from '../../model/arrays.ts';
import { plainText } from '../../model/text.ts';
import type { CsvRow } from '../reader/csv-table.ts';
import type { Card } from './cards.ts';
import type { ContactColumn, Role } from './csv-columns.ts';
import type { Property } from './properties.ts';
import { escaped } from './vcard-writer.ts';

/** What Google puts between the values of one cell. */
const BETWEEN = / ?::: ?/;
/** Outlook's `0/0/00`, in any country's form. */
const NO_DATE = /^[0\s./-]*$/;
const EMAIL_ADDRESS = /[^\s<>()",;:]{1,64}@[^\s<>()",;:]{1,255}/g;

const NAME: Role[] = ['familyName', 'givenName', 'additionalName', 'namePrefix', 'nameSuffix'];
const ADDRESS: Role[] = ['pobox', 'street', 'city', 'region', 'postcode', 'country'];
/** The vCard property for each role that is one value, and the type that it implies. */
const PROPERTIES: Partial<Record<Role, [name: string, type?: string]>> = {
  fullname: ['fn'],
  nickname: ['nickname'],
  jobTitle: ['title'],
  note: ['note'],
  birthday: ['bday'],
  anniversary: ['anniversary'],
  spouse: ['x-spouse'],
  phone: ['tel'],
  mobile: ['tel', 'cell'],
  fax: ['tel', 'fax'],
  url: ['url'],
  event: ['x-abdate'],
  relation: ['related'],
  messenger: ['impp'],
};
export const DATES: (Role | undefined)[] = ['birthday', 'anniversary', 'event'];

/** A row as the vCard that says the same, so that both formats give one contact. */
export function cardOfRow({ line, cells }: CsvRow, columns: ContactColumn[]): Card {
  const filled = columns.filter(({ index }) => cells[index]);
  const cellsOf = (role: Role, among = filled): string[] =>
    among.filter((column) => column.role === role).map(({ index }) => cells[index] ?? '');
  const joined = (roles: Role[]): string =>
    roles.map((role) => escaped(cellsOf(role).join(' '))).join(';');
  const properties = [
    property('n', joined(NAME)),
    property('org', joined(['company', 'department'])),
    property('categories', cellsOf('tags').flatMap(tagsIn).join(',')),
  ];

  // Outlook repeats an address in its "display name", which for Exchange is the only place with it.
  const emails = new Set<string>();
  for (const { role, index, group, place } of filled) {
    const cell = cells[index] ?? '';
    const [label = ''] = cellsOf(
      'label',
      filled.filter((other) => other.group === group),
    );
    const [name, type] = (role && PROPERTIES[role]) ?? [];
    const types = [...typesIn(label), type, place].flatMap((one) => one ?? []);
    if (role === 'email') {
      for (const address of cell.match(EMAIL_ADDRESS) ?? []) {
        if (!emails.has(address.toLowerCase()))
          properties.push(property('email', escaped(address), types));
        emails.add(address.toLowerCase());
      }
    } else if (name && !(DATES.includes(role) && NO_DATE.test(cell))) {
      for (const value of role === 'note' ? [cell] : cell.split(BETWEEN))
        if (name !== 'tel' || /\d/.test(value))
          properties.push(property(name, escaped(value), types));
    }
  }

  for (const group of groupBy(filled, (column) => column.group)) {
    const types = [...typesIn(cellsOf('label', group)[0] ?? ''), group[0]?.place ?? []].flat();
    const parts = [...ADDRESS, 'formatted' as const].map((role) =>
      cellsOf(role, group).map((cell) => cell.split(BETWEEN)),
    );
    for (let at = 0; at < Math.max(0, ...parts.flat().map(({ length }) => length)); at++) {
      const [pobox, street, city, region, postcode, country, formatted] = parts.map((values) =>
        escaped(values.flatMap((value) => value[at] || []).join('\n')),
      );
      const fields = [pobox, '', street, city, region, postcode, country];
      const whole = fields.some(Boolean) ? fields : fields.with(2, formatted);
      properties.push(property('adr', whole.join(';'), types));
    }
  }
  return { line, properties, isWhole: true, strayLines: [] };
}

function property(name: string, raw: string, types: string[] = []): Property {
  return { name, raw, types, parameters: new Map() };
}

/** Google marks the preferred value with a star: `* Work Fax`. */
function typesIn(label: string): string[] {
  const name = plainText(label)
    .replace(/^\*\s*|\.$/g, '')
    .toLowerCase()
    .replace(/^mobile$/, 'cell');
  const types = /^(?:home|work) fax$/.test(name) ? name.split(' ') : [name];
  return [...types.filter(Boolean), ...(label.startsWith('*') ? ['pref'] : [])];
}

/** A star marks Google's own groups, of which everyone is in "My Contacts". */
function tagsIn(cell: string): string[] {
  return cell
    .split(BETWEEN.test(cell) ? BETWEEN : ';')
    .filter((tag) => !/^\* my ?contacts$/i.test(tag))
    .map((tag) => escaped(tag.replace(/^\* /, '')));
}
