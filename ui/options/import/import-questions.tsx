import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ColumnMapping, ReadOptions } from '../../../src/core/formats/reader/reader.ts';
import { parseDate } from '../../../src/core/model/dates.ts';
import { formatDate, say } from '../../components/format.ts';

interface QuestionProps {
  onAnswer(options: ReadOptions): void;
}

/** Shows one of the file's own dates read both ways. */
export function DateOrderQuestion({
  example,
  onAnswer,
}: QuestionProps & { example: string }): VNode {
  function reading(order: 'dmy' | 'mdy'): string {
    try {
      return ` (${formatDate(parseDate(example, { order }))})`;
    } catch {
      return '';
    }
  }
  return (
    <>
      <p>{say('import_date_question', { example })}</p>
      <div class="actions">
        {(['dmy', 'mdy'] as const).map((dateOrder) => (
          <button key={dateOrder} type="button" onClick={() => onAnswer({ dateOrder })}>
            {say(`import_${dateOrder}`)}
            {reading(dateOrder)}
          </button>
        ))}
      </div>
    </>
  );
}

const ROLES = ['date', 'label', 'amount', 'debit', 'credit'] as const;
type Role = (typeof ROLES)[number];

function mappingOf(roles: (Role | undefined)[]): ColumnMapping | undefined {
  const [date, amount, debit, credit] = (['date', 'amount', 'debit', 'credit'] as const).map(
    (role) => (roles.includes(role) ? roles.indexOf(role) : undefined),
  );
  if (date === undefined || (amount ?? debit ?? credit) === undefined) return undefined;
  const label = roles.flatMap((role, index) => (role === 'label' ? [index] : []));
  return amount === undefined ? { date, label, debit, credit } : { date, label, amount };
}

export function ColumnMapper({ sample, onAnswer }: QuestionProps & { sample: string[][] }): VNode {
  const [roles, setRoles] = useState<(Role | undefined)[]>(() =>
    (sample[0] ?? []).map(() => undefined),
  );
  const columns = mappingOf(roles);
  function assign(column: number, chosen: string): void {
    const role = ROLES.find((candidate) => candidate === chosen);
    // Only the label can be made of several columns.
    setRoles(
      roles.map((other, index) =>
        index === column ? role : other === role && role !== 'label' ? undefined : other,
      ),
    );
  }
  return (
    <>
      <p>{say('import_columns_question')}</p>
      <div class="mapper">
        <table class="plain">
          <thead>
            <tr>
              {roles.map((role, index) => (
                <th key={index} scope="col">
                  <span class="visually-hidden">{index + 1}</span>
                  <select
                    aria-label={say('import_column', { number: index + 1 })}
                    value={role ?? ''}
                    onChange={({ currentTarget }) => assign(index, currentTarget.value)}
                  >
                    <option value="">{say('import_ignore')}</option>
                    {ROLES.map((option) => (
                      <option key={option} value={option}>
                        {say(`field_${option}`)}
                      </option>
                    ))}
                  </select>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {sample.map((cells, row) => (
              <tr key={row}>
                {cells.map((cell, index) => (
                  <td key={index}>{cell.slice(0, 40)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="actions">
        <button
          type="button"
          class="primary"
          disabled={!columns}
          onClick={() => onAnswer({ columns })}
        >
          {say('import_preview')}
        </button>
      </div>
    </>
  );
}
