import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

const PAGE = 50;

interface Props<T> {
  label: string;
  items: T[];
  /** How many rows to show at first. */
  page?: number;
  /** Each column's cell, by its header. */
  columns: Record<string, (item: T) => ComponentChildren>;
}

export function Table<T>({ label, items, columns, page = PAGE }: Props<T>): JSX.Element {
  const [shown, setShown] = useState(page);
  return (
    <>
      <table aria-label={label}>
        <thead>
          <tr>
            {Object.keys(columns).map((header) => (
              <th key={header} scope="col" data-label={header}>
                {header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.slice(0, shown).map((item, index) => (
            <tr key={index}>
              {Object.entries(columns).map(([header, cell]) => (
                <td key={header} data-label={header}>
                  <div class="cell">
                    <bdi>{cell(item)}</bdi>
                  </div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {items.length > shown && (
        <button
          class="plain small"
          onClick={() => setShown(shown + Math.min(3 * shown, 10 * page))}
        >
          Show more of the {items.length.toLocaleString('en')}
        </button>
      )}
    </>
  );
}
