import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

const PAGE = 50;

interface Props<T> {
  label: string;
  items: T[];
  /** Each column's cell, by its header. */
  columns: Record<string, (item: T) => ComponentChildren>;
}

export function Table<T>({ label, items, columns }: Props<T>): JSX.Element {
  const [shown, setShown] = useState(PAGE);
  return (
    <>
      <table aria-label={label}>
        <thead>
          <tr>
            {Object.keys(columns).map((header) => (
              <th key={header} scope="col">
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
                  <bdi>{cell(item)}</bdi>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {items.length > shown && (
        <button class="plain small" onClick={() => setShown(shown * 4)}>
          Show more of the {items.length.toLocaleString('en')}
        </button>
      )}
    </>
  );
}
