// What `--documents` names: a folder, or one file that holds them all.
import { openAsBlob } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { relative, resolve, sep } from 'node:path';
import type { DocumentSource, PlanOptions } from '../src/index.ts';
import { onFile, unlessMissing } from './files.ts';

type Documents = Pick<PlanOptions, 'documents' | 'combined' | 'readText'>;

/** PDFium is large, so it loads late. */
const readText: Documents['readText'] = async (document) =>
  (await import('../render/node.ts')).readPageTexts(document);

export function openDocuments(path: string, except: string[]): Promise<Documents> {
  return onFile('read', path, async () => {
    const info = await stat(path);
    if (info.isDirectory()) return { documents: await listFolder(path, except), readText };
    const combined = await openAsBlob(path);
    // Node counts a blob's bytes in 32 bits.
    if (combined.size !== info.size) throw new Error('it is over 4 GiB. Give a folder instead');
    return { documents: [], combined, readText };
  });
}

async function listFolder(folder: string, except: string[]): Promise<DocumentSource[]> {
  const documents: DocumentSource[] = [];
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const path = resolve(entry.parentPath, entry.name);
    const info = await unlessMissing(stat(path));
    if (!info?.isFile() || except.includes(path)) continue;
    documents.push({
      path: relative(folder, path).replaceAll(sep, '/'),
      size: info.size,
      read: () => onFile('read', path, () => readFile(path)),
    });
  }
  return documents;
}
